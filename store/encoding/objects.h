/* How models, instances and strategies are spelled as streams; docs/sql.md gives the layouts.
 *
 * Decoding goes through the core's public constructors, so stored data is checked like any input.
 */
#ifndef MSSP_ENCODING_OBJECTS_H
#define MSSP_ENCODING_OBJECTS_H

#include "encoding/stream.h"

/* A model is up to three streams: what its hash covers; its names, labels, variables and notes; and
 * its rewards, with the branches that they are on. */
extern const stream_kind model_stream, annotations_stream, rewards_stream;
extern const stream_kind instance_stream, strategy_stream;

typedef struct {
    const char *transitions, *annotations;
    const char *rewards; /* NULL if the model has none */
} model_hashes;

/* The object of `origin_stream`: how a checker built a model, and its constants and formulas. */
typedef struct {
    const char *key;
    model_hashes parts;
    const mssp_model *model; /* unused in decoding */
} model_origin;

extern const stream_kind origin_stream;

/* Completes a model that was just decoded from `expected->parts`. */
mssp_status decode_origin(mssp_store *store, const char *hash, const model_origin *expected,
                          mssp_model *model, mssp_error *err);

/* Whatever these leave in *out is the caller's to free, even after a failure. */
mssp_status decode_model(mssp_store *store, const model_hashes *hashes, mssp_model **out,
                         mssp_error *err);
/* `reward_number` is that of the clock, from 1, or 0 for steps. */
mssp_status decode_instance(mssp_store *store, const char *hash, const mssp_model *model,
                            uint32_t reward_number, mssp_instance **out, mssp_error *err);
mssp_status decode_strategy(mssp_store *store, const char *hash, const mssp_instance *instance,
                            mssp_strategy **out, mssp_error *err);

#endif
