/* A lower bound: its value, the strategies that it holds for, and its *witness*, which is what a
 * checker needs besides the instance to confirm it. A checker can compute floors and best replies
 * itself, so a witness holds only what a search has chosen. docs/proofs.md has each argument. */
#ifndef MSSP_MULTIAGENT_SEARCH_BOUND_H
#define MSSP_MULTIAGENT_SEARCH_BOUND_H

#include <mssp/solve.h>

#include "agent/pass/reply.h"
#include "model/durations.h"

/* With the fields of a bound that each one uses. */
typedef enum {
    BY_DISTANCE,    /* nobody can arrive sooner */
    BY_OWN_OPTIMUM, /* `numbers`: for each state of the quotient, at most its expected time */
    BY_FLOOR, /* `window`: its terms. `numbers`: the loss of a geometric tail, if it has one */
    BY_ONLY_STRATEGY, /* nobody has a choice */
    BY_ONE_REPLY, /* `window`. `group`: the last whose reply counts. `numbers`: the values at risk
                     tried */
    BY_SHARES,    /* `window` and `group`. `numbers`: the weight of each time in the reply */
    BY_MIXTURE,   /* `window`. `numbers`: the price of each time. `splits`: of each group's boxes */
    BY_REFINEMENT,     /* `window`. `splits`: of the nodes */
    BY_CONFIGURATIONS, /* `numbers`: lower values of the `configurations` */
    BY_EXACT_SEARCH /* a search of all strategies within the scope, which a checker must repeat */
} argument_t;

/* A split in a branch and bound. The root is node 0, and the children of each split get the next
 * numbers, in the order in which the splits are listed. */
typedef struct {
    uint32_t node;
    uint32_t part; /* the group whose box is split, or the place in the node of the class that is */
    ban_t place;   /* for a box, only the time counts */
    double level;  /* the chance at which a box is split */
} split_t;

typedef struct {
    double value;
    mssp_scope scope;
    argument_t argument;
    window_t window;
    uint32_t group;
    rounding_t rounding; /* of the durations on which the argument is made */
    pool_t memory;
    VECTOR(double) numbers;
    VECTOR(split_t) splits;
    /* If the argument is made in corridors with exits: the choices of each team's in turn, with
     * NONE for an exit, and the horizon of the floors behind those. Splits number their states and
     * choices in that order. */
    VECTOR(uint32_t) corridors;
    uint32_t exit_horizon;
    VECTOR(uint32_t) configurations; /* a position for each slot, if the options keep them */
} bound_t;

/* These two report failure in bound->memory.failed. */
static inline void bound_add_numbers(bound_t *bound, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        (void)VECTOR_PUSH(&bound->memory, bound->numbers, numbers[i]);
    }
}

static inline void bound_add_configuration(bound_t *bound, const uint32_t *positions,
                                           uint32_t slots, double lower) {
    for (uint32_t slot = 0; slot < slots; slot++) {
        (void)VECTOR_PUSH(&bound->memory, bound->configurations, positions[slot]);
    }
    bound_add_numbers(bound, &lower, 1);
}

/* Keeps the higher of two bounds in `best`, and releases the other. A tie changes nothing. */
static inline void bound_keep_higher(bound_t *best, bound_t *other) {
    if (other->value > best->value) {
        bound_t lower = *best;
        *best = *other;
        *other = lower;
    }
    best->memory.failed |= other->memory.failed;
    pool_release(&other->memory);
}

#endif
