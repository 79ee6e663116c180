/* For every state, the sum over time of the chance that none of several like agents who start there
 * has arrived.
 *
 * The terms after any time are bounded in two ways. An agent of the baseline who is still under way
 * expects to need no longer than from the worst state, and the floor's terms are below the
 * baseline's. And a step of either pass is monotone and homogeneous: if a window of time shrinks
 * all chances by factors within some range, so does each later one, which gives two geometric
 * series. */
#ifndef MSSP_SOLVE_VALUES_SUMS_H
#define MSSP_SOLVE_VALUES_SUMS_H

#include <mssp/evaluate.h>

#include "agent/backward.h"
#include "multiagent/problem.h"

/* Passes keep a few numbers for each tick. */
enum { MAX_VALUES_HORIZON = 1 << 22 };

/* A backward pass over all states of the team's quotient, a segment at a time. */
typedef struct {
    backward_t pass;
    objective_t objective;
    budget_t *budget;
} sweep_t;

/* One agent's chances of not having arrived: under `rule`, or the floor if that is NULL. */
sweep_t sweep_survival(pool_t *owner, problem_t *problem, const uint32_t *rule, uint32_t horizon);

/* Computes the next segment, which goes no further than `last` ticks left. Fails if the budget has
 * stopped. */
mssp_status sweep_advance(sweep_t *sweep, uint32_t last, mssp_error *err);

/* Adds to each state's sum the terms of the latest segment. That of the horizon has `last_weight`.
 */
void sweep_add_terms(const sweep_t *sweep, uint32_t agents, double last_weight, double *sums);

/* Brackets the whole sums, in ticks, for the baseline and the floor. Both have room for each state
 * of the MDP, and mean nothing where arrival cannot be made sure. */
mssp_status sum_for_ever(pool_t *scratch, problem_t *problem, mssp_interval *baseline,
                         mssp_interval *floor, mssp_error *err);

#endif
