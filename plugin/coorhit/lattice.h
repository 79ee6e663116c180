/* A lower bound for every configuration of one team, in an array without keys.
 *
 * The states that useful choices reach are renumbered as levels, from the furthest behind to the
 * nearest a target. A configuration is a multiset of levels, and its place is its rank in the
 * combinatorial number system. Those that differ only in their lowest level form a row: they are
 * adjacent, so one backup serves them all. */
#ifndef MSSP_COORHIT_LATTICE_H
#define MSSP_COORHIT_LATTICE_H

#include "graph/arena.h"
#include "support/error.h"

typedef struct {
    pool memory;
    uint32_t slots;
    arena field;      /* its states are levels, and its `original` the team's arena states */
    size_t *offsets;  /* for each slot and level: what that level adds to the rank there */
    double entries;   /* at most SIZE_MAX once there are values */
    double *values;   /* NULL until lattice_allocate() */
    uint32_t *levels; /* scratch, one for each slot */
} lattice;

/* Numbers the levels. `progress` orders the states. Release out->memory even after a failure. */
mssp_status lattice_plan(lattice *out, const arena *field, const bool *useful,
                         const double *progress, uint32_t slots, mssp_error *err);

/* All values start at 0. */
mssp_status lattice_allocate(lattice *table, mssp_error *err);

static inline const size_t *lattice_offsets(const lattice *table, uint32_t slot) {
    return table->offsets + (size_t)slot * table->field.states;
}

/* The row of `head`, which is the levels of all agents but the last, ascending. */
static inline double *lattice_row(const lattice *table, const uint32_t *head) {
    double *row = table->values;
    for (uint32_t i = 0; i + 1 < table->slots; i++) {
        row += lattice_offsets(table, i + 1)[head[i]];
    }
    return row;
}

/* The bound for arena states in any order; 0 if one of them has no level. */
double lattice_bound(lattice *table, const uint32_t *states);

/* The highest level of these arena states, or NONE if one of them has no level. */
uint32_t lattice_leader(const lattice *table, const uint32_t *states);

#endif
