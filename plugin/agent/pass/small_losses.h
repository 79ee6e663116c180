/* The losses of agent/pass/decay.h for each state, with all their digits however small they are. */
#ifndef MSSP_AGENT_PASS_SMALL_LOSSES_H
#define MSSP_AGENT_PASS_SMALL_LOSSES_H

#include "agent/pass/decay.h"

/* Of state_losses(), in edges and choices. */
size_t state_losses_work(const mdp_t *mdp, uint32_t block);

/* For each state, bounds on its loss over `block` ticks that begin at t = `block`, and at the ticks
 * before it that a move can reach back to. `rule` has a choice for each state. Without one this is
 * about the floor, and only the upper bounds hold.
 *
 * Chances below 1e-200 are passed over.
 *
 * NULL if a move is longer than the block, instant moves form a cycle, the budget forbids the work
 * or memory ran out. */
mssp_interval *state_losses(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t block,
                            budget_t *budget);

#endif
