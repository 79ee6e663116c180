/* Writes down a construction state by state, with exact probabilities.
 *
 * States are numbered from 0 as they are opened. A construction remembers its first failure and
 * ignores all that follows, so that its code reads like its definition. */
#ifndef MSSP_GENERATE_CONSTRUCTION_H
#define MSSP_GENERATE_CONSTRUCTION_H

#include <mssp/builder.h>

#include "support/pool.h"

/* State 0 of every construction. All its variables are 0. */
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
} construction_t;

/* `names` ends with NULL, and must outlive the construction. */
construction_t construction_begin(const char *const *names, mssp_error *err);

/* Opens a state, given a value for each variable. */
void construction_state(construction_t *construction, const uint32_t *values);
#define CONSTRUCTION_STATE(construction, ...)                                                      \
    construction_state(construction, (const uint32_t[]){__VA_ARGS__})

/* Places another agent on the open state. */
void construction_start(construction_t *construction);

/* These add a choice to the open state, with one, two or `count` equally likely successors. */
void construction_move(construction_t *construction, const char *action, uint32_t to);
void construction_toss(construction_t *construction, const char *action, chance_t chance,
                       uint32_t to, uint32_t otherwise);
void construction_uniform(construction_t *construction, const char *action, const uint32_t *to,
                          uint32_t count);

/* Hands over the model or the failure, and releases the construction. */
mssp_status construction_finish(construction_t *construction, mssp_model **out);

#endif
