/* How fast an agent's chance of not having arrived falls in the long run.
 *
 * Let v_t(s) be that chance under a rule, or the floor. A state's *loss* is the share of v_t(s)
 * that the next block of ticks takes away. A step of the backward pass is monotone and homogeneous.
 * So if the losses of all states that an agent can reach lie in an interval, so do those of all
 * later blocks: see "Slow tails" in docs/proofs.md. objective/tail.h sums the series that follows.
 */
#ifndef MSSP_AGENT_PASS_DECAY_H
#define MSSP_AGENT_PASS_DECAY_H

#include <mssp/evaluate.h>

#include "agent/pass/backward.h"

/* What join_losses() starts from, and the loss of a state that has surely arrived. */
static const mssp_interval NO_LOSSES = {1, 0};

static const mssp_interval UNKNOWN_LOSS = {0, 1};

static inline mssp_interval join_losses(mssp_interval a, mssp_interval b) {
    return (mssp_interval){MIN(a.lower, b.lower), MAX(a.upper, b.upper)};
}

/* Reads the losses off a backward pass from every state, while that advances. */
typedef struct {
    const mdp_t *mdp;
    const double *rule_value; /* NULL, or infinite for the states that do not count */
    /* For each state and each tick that a move can reach back: v at the end of the last block. NULL
     * if those are too many. */
    double *earlier;
    uint32_t last_end;    /* of that block; 0 before the first */
    mssp_interval losses; /* in the present block, so far */
} decay_t;

/* Check owner->failed afterwards. */
decay_t decay_new(pool_t *owner, const mdp_t *mdp, const double *rule_value,
                  const budget_t *budget);

/* To be called after each segment of the block that ends with `end` ticks left. */
void decay_watch(decay_t *decay, const backward_t *pass, uint32_t end);

/* Ends that block, and returns bounds on the loss of every state over it. They are ratios of two
 * chances, so a loss below 1e-11 does not show in them. agent/pass/small_losses.h finds those. */
mssp_interval decay_end_block(decay_t *decay, uint32_t end);

#endif
