/* A source is one way in which an instance reached the store: under a name, with parameters, and
 * with one set of action names, labels, variables, notes and rewards. The instance's hash covers
 * durations, but not which reward gave them, so that belongs to the source too. */
#ifndef MSSP_STORE_INSTANCES_H
#define MSSP_STORE_INSTANCES_H

#include "database/sql.h"

typedef struct {
    const mssp_instance *instance;
    const char *name;       /* NULL if there is none */
    const char *parameters; /* without white space, in the scratch pool */
    char annotations[MSSP_HASH_SIZE];
    char rewards[MSSP_HASH_SIZE]; /* "" if the model has none */
    uint32_t reward_number;       /* of the clock, from 1; 0 if the instance counts steps */
    char key[MSSP_HASH_SIZE];
} instance_source;

/* Needs no lock, so call it before the transaction begins. */
mssp_status source_describe(mssp_store *store, const mssp_instance *instance, const char *name,
                            const char *parameters, instance_source *out, mssp_error *err);

/* Adds whatever the store lacks of the source, its instance and its model. */
mssp_status source_put(mssp_store *store, const instance_source *source, mssp_error *err);

/* Both need a transaction or a running query. What they leave in their out-parameters is the
 * caller's to free, even after a failure. `instance` may be NULL. */
mssp_status source_load(mssp_store *store, const char *key, mssp_model **model,
                        mssp_instance **instance, mssp_error *err);
mssp_status read_named_model(mssp_store *store, const char *reference, mssp_model **out,
                             mssp_error *err);

#endif
