/* The candidates of a configuration: its joint choices that might do better than a given value.
 *
 * Whatever the agents do later, the chance that none has arrived after t steps is at least the
 * product of their floors, so the sum of those products bounds a joint choice's value from below.
 * The slots' choices are fixed one after another, and a partial joint choice is dropped as soon as
 * its bound reaches the cutoff. The solver coorhit does the same in floating point; here it is in
 * the integers of agent/integer_floor.h, so that rounding never drops a better choice.
 *
 * With durations, slots hold positions, and each whole joint choice is bounded in turn. */
#ifndef MSSP_SOLVERS_EXACT_CANDIDATES_H
#define MSSP_SOLVERS_EXACT_CANDIDATES_H

#include "agent/integer_floor.h"
#include "multiagent/product/explorer.h"

typedef struct {
    const slots_t *slots;
    const uint32_t *states;        /* the explorer's configuration */
    uint32_t *choices;             /* the explorer's joint choice, which is the current candidate */
    const integer_floor_t *floors; /* for each team */
    budget_t *budget;
    uint32_t *open; /* the slots that have a choice to make */
    uint32_t open_count;
    uint32_t depth;        /* the open slot whose choice is being tried */
    uint32_t first, end;   /* the steps that count: terms are 1 before them, and 0 after */
    uint32_t prepared;     /* the first step for which the next two are not yet filled */
    mpz_ptr decided, rest; /* for each depth and step: the product of the slots before, and after */
    mpz_ptr cutoff, sum, factor, own;
} candidates_t;

/* Borrows the explorer and the floors. Check owner->memory.failed afterwards. */
candidates_t candidates_new(number_pool_t *owner, explorer_t *explorer,
                            const integer_floor_t *floors, budget_t *budget);

/* Each makes a candidate the explorer's joint choice, or returns false if none is left. The first
 * starts on the explorer's configuration, which has no candidates if no policy has a say in it. */
bool candidates_first(candidates_t *candidates, const mpq_t value);
bool candidates_next(candidates_t *candidates);

/* A lower bound on the value of any configuration, in the floors' units. */
void configuration_floor(candidates_t *candidates, const uint32_t *states, mpz_t out);

#endif
