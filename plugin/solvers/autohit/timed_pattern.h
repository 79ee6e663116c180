/* The links of an MDP with durations. Each has a delay, and merges the edges from all choices of
 * one state that lead to one successor in that many ticks. Arrivals are links too, to one extra
 * state.
 *
 * The passes keep a series of numbers for each state, one for each tick from the earliest at which
 * it can be reached to the last from which it can arrive before the horizon. All series lie in one
 * array, which begins with that of the arrivals. */
#ifndef MSSP_SOLVERS_AUTOHIT_TIMED_PATTERN_H
#define MSSP_SOLVERS_AUTOHIT_TIMED_PATTERN_H

#include "agent/mdp.h"
#include "support/error.h"

typedef struct {
    int64_t end;        /* plus the tick at which the link is taken: a position in the series */
    uint32_t successor; /* NONE for an arrival */
    uint32_t distance;  /* the least ticks to a target by this link, or NONE */
} timed_link_t;

/* A state's instant link to itself, if it has one, comes first. From `first_inner` on are its other
 * links within a cycle of instant moves, and from `first_outer` on the rest. */
typedef struct {
    int64_t origin; /* plus a tick: the position in the series */
    uint32_t state, earliest, distance;
    uint32_t first_link, first_inner, first_outer, end_link;
    uint32_t cycle_size; /* of its component, whose members are adjacent; 0 if that is no cycle */
} timed_state_t;

typedef struct {
    VECTOR(timed_link_t) links;
    uint32_t *link_of;      /* for each edge */
    uint32_t *arrival_link; /* for each choice, or NONE */
    /* The states that have a series. Outside of cycles, instant links lead to later ones. */
    VECTOR(timed_state_t) order;
    uint32_t block; /* so many ticks are independent, since no link that takes time is shorter */
    size_t series_size;
    double work; /* the links that a pass takes */
} timed_pattern_t;

mssp_status timed_pattern_build(pool_t *owner, const mdp_t *mdp, uint32_t horizon,
                                timed_pattern_t *out, mssp_error *err);

/* The ticks at which a state matters to the first `terms` terms of the objective. */
static inline uint32_t series_length(uint32_t earliest, uint32_t distance, uint32_t terms) {
    return terms - (uint32_t)MIN((size_t)earliest + distance, terms);
}

#endif
