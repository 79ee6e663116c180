/* A lower bound for every configuration of one team, in an array without keys.
 *
 * The states that useful choices reach are renumbered as levels, from the furthest behind to the
 * nearest a target. A configuration is a multiset of levels, and its place is its rank in the
 * combinatorial number system. Those that differ only in their lowest level form a row: they are
 * adjacent, so one backup serves them all. */
#ifndef MSSP_SOLVERS_COORHIT_LATTICE_H
#define MSSP_SOLVERS_COORHIT_LATTICE_H

#include "agent/mdp.h"
#include "support/error.h"

typedef struct {
    pool_t memory;
    uint32_t slots;
    mdp_t mdp;        /* its states are levels, and its `original` the team's MDP states */
    size_t *offsets;  /* for each slot and level: what that level adds to the rank there */
    double entries;   /* at most SIZE_MAX once there are values */
    double *values;   /* NULL until lattice_allocate() */
    uint32_t *levels; /* scratch, one for each slot */
} lattice_t;

/* Numbers the levels. `progress` orders the states. Release out->memory even after a failure. */
mssp_status lattice_plan(lattice_t *out, const mdp_t *mdp, const bool *useful,
                         const double *progress, uint32_t slots, mssp_error *err);

/* All values start at 0. */
mssp_status lattice_allocate(lattice_t *table, mssp_error *err);

static inline const size_t *lattice_offsets(const lattice_t *table, uint32_t slot) {
    return table->offsets + (size_t)slot * table->mdp.states;
}

/* The row of `head`, which is the levels of all agents but the last, ascending. */
static inline double *lattice_row(const lattice_t *table, const uint32_t *head) {
    double *row = table->values;
    for (uint32_t i = 0; i + 1 < table->slots; i++) {
        row += lattice_offsets(table, i + 1)[head[i]];
    }
    return row;
}

/* The bound for MDP states in any order; 0 if one of them has no level. */
double lattice_bound(lattice_t *table, const uint32_t *states);

/* The highest level of these MDP states, or NONE if one of them has no level. */
uint32_t lattice_leader(const lattice_t *table, const uint32_t *states);

#endif
