/* How fast an agent's chance of not having arrived falls in the long run.
 *
 * Let v_t(s) be that chance under a rule, or the floor. A state's *loss* is the share of v_t(s)
 * that the next block of ticks takes away. If the losses of all states that an agent can reach lie
 * in an interval, so do those of all later times: see "Slow tails" in docs/proofs.md. */
#ifndef MSSP_AGENT_DECAY_H
#define MSSP_AGENT_DECAY_H

#include <mssp/evaluate.h>

#include "agent/mdp.h"
#include "support/budget.h"

/* Chances below 1e-200 are passed over, which cannot show unless a loss is below this. */
static const double LEAST_LOSS = 1e-80;

/* What join_losses() starts from, and the loss of a state that has surely arrived. */
static const mssp_interval NO_LOSSES = {1, 0};

static inline mssp_interval join_losses(mssp_interval a, mssp_interval b) {
    return (mssp_interval){least(a.lower, b.lower), most(a.upper, b.upper)};
}

/* Of state_losses(), in edges and choices. */
size_t decay_work(const mdp_t *mdp, uint32_t block);

/* For each state, bounds on its loss over `block` ticks that begin at t = `block`, and at the ticks
 * before it that a move can reach back to. `rule` has a choice for each state. Without one this is
 * about the floor, and only the upper bounds hold.
 *
 * NULL if a move is longer than the block, instant moves form a cycle, the budget forbids the work
 * or memory ran out. */
mssp_interval *state_losses(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t block,
                            budget_t *budget);

#endif
