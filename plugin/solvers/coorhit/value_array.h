/* A lower bound for every configuration of one team, in a dense array without keys.
 *
 * The states that useful choices reach are renumbered as levels, from the furthest from a target
 * to the nearest. A configuration is then a multiset of levels, and its index is its rank in the
 * combinatorial number system. Its highest level is its leader, the agent on the lowest level is
 * the last, and the levels of all the others are its head. The configurations with one head form
 * a row, which is contiguous, so one vector backup serves them all. */
#ifndef MSSP_SOLVERS_COORHIT_VALUE_ARRAY_H
#define MSSP_SOLVERS_COORHIT_VALUE_ARRAY_H

#include "agent/mdp.h"
#include "support/error.h"

typedef struct {
    pool_t memory;
    uint32_t slots;
    mdp_t mdp;        /* its states are levels, and its `model_state` the team's MDP states */
    size_t *offsets;  /* for each slot and level: what that level adds to the rank there */
    double entries;   /* at most SIZE_MAX once there are values */
    double *values;   /* NULL until value_array_allocate() */
    uint32_t *levels; /* scratch, one for each slot */
} value_array_t;

/* Numbers the levels. `progress` orders the states. Release out->memory even after a failure. */
mssp_status value_array_plan(value_array_t *out, const mdp_t *mdp, const bool *useful,
                             const double *progress, uint32_t slots, mssp_error *err);

/* All values start at 0. */
mssp_status value_array_allocate(value_array_t *array, mssp_error *err);

static inline const size_t *value_array_offsets(const value_array_t *array, uint32_t slot) {
    return array->offsets + (size_t)slot * array->mdp.states;
}

/* The row of `head`, which is the levels of all agents but the last, ascending. */
static inline double *value_array_row(const value_array_t *array, const uint32_t *head) {
    double *row = array->values;
    for (uint32_t i = 0; i + 1 < array->slots; i++) {
        row += value_array_offsets(array, i + 1)[head[i]];
    }
    return row;
}

/* The bound for MDP states in any order; 0 if one of them has no level. */
double value_array_bound(value_array_t *array, const uint32_t *states);

/* The highest level of these MDP states, or NONE if one of them has no level. */
uint32_t value_array_leader(const value_array_t *array, const uint32_t *states);

#endif
