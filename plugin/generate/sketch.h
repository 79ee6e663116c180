/* Writes down a construction state by state, with exact probabilities.
 *
 * States are numbered from 0 as they are opened. A sketch remembers its first failure and ignores
 * all that follows, so that a construction reads like its definition. */
#ifndef MSSP_GENERATE_SKETCH_H
#define MSSP_GENERATE_SKETCH_H

#include <mssp/builder.h>

#include "support/pool.h"

/* State 0 of every sketch. All its variables are 0. */
enum { GOAL = 0 };

typedef struct {
    uint64_t numerator, denominator;
} chance_t;

typedef struct {
    mssp_builder *builder;
    mssp_status status;
    mssp_error *err;
    const char *const *names; /* of the variables */
    uint32_t variables;
    uint32_t next; /* the number of the next state to be opened */
    pool_t memory;
    VECTOR(uint32_t) values, starts;
} sketch_t;

/* `names` ends with NULL, and must outlive the sketch. */
sketch_t sketch_begin(const char *const *names, mssp_error *err);

/* Opens a state, given a value for each variable. */
void sketch_state(sketch_t *draft, const uint32_t *values);
#define SKETCH_STATE(draft, ...) sketch_state(draft, (const uint32_t[]){__VA_ARGS__})

/* Places another agent on the open state. */
void sketch_start(sketch_t *draft);

/* These add a choice to the open state. */
void sketch_move(sketch_t *draft, const char *action, uint32_t to);
void sketch_gamble(sketch_t *draft, const char *action, chance_t odds, uint32_t to,
                   uint32_t otherwise);
void sketch_uniform(sketch_t *draft, const char *action, const uint32_t *to, uint32_t count);

/* Hands over the model or the failure, and releases the sketch. */
mssp_status sketch_finish(sketch_t *draft, mssp_model **out);

#endif
