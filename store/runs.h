/* A run is a stored result. A finished one's key is the cache key, so the first one stored stands.
 * One that a limit cut short gets a key of its own, which no look-up in the cache asks for. */
#ifndef MSSP_STORE_RUNS_H
#define MSSP_STORE_RUNS_H

#include "database/sql.h"

typedef struct {
    const char *solver;
    char options[MSSP_OPTIONS_KEY_SIZE];
    char key[MSSP_HASH_SIZE];
} run_identity;

mssp_status run_identify(mssp_store *store, const mssp_instance *instance,
                         const mssp_options *options, run_identity *run, mssp_error *err);

/* SQLite notices no changed bit within a row, and a wrong figure must never be served. */
void run_checksum(const char *key, const mssp_instance *instance, const mssp_result *result,
                  const char *strategy, char checksum[MSSP_HASH_SIZE]);

/* Leaves *out NULL if there is no such run. It is the caller's to free even after a failure. */
mssp_status run_read(mssp_store *store, const char *key, const mssp_instance *instance,
                     mssp_result **out, mssp_error *err);

/* Whether the run ?1 lacks a row in the view `results` for the source ?2. Only parameters earn a
 * result a further row: a mere second name would make it count twice for nothing. */
#define SQL_IS_NEW_REUSE                                                                           \
    "EXISTS (SELECT 1 FROM sources AS asked WHERE key = ?2 AND parameters <> '{}'"                 \
    " AND NOT EXISTS (SELECT 1 FROM sources WHERE name IS asked.name"                              \
    " AND parameters = asked.parameters AND key IN (SELECT source FROM runs WHERE key = ?1"        \
    " UNION ALL SELECT source FROM reuses WHERE run = ?1)))"
#define SQL_INSERT_REUSE "INSERT INTO reuses SELECT ?1, ?2 WHERE " SQL_IS_NEW_REUSE

#endif
