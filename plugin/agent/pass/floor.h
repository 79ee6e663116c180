/* One agent's floor: v_t(s), its least chance of not arriving from state s within t steps. No one
 * plan need attain it for every t. docs/proofs.md shows how it bounds any number of agents. */
#ifndef MSSP_AGENT_PASS_FLOOR_H
#define MSSP_AGENT_PASS_FLOOR_H

#include "agent/pass/backward.h"
#include "support/error.h"

/* Sets curves[start * length + t] to v_t, for each of the MDP's starts and each t below `length`.
 * Where the budget stops the work, the rest of each curve stays as it was.
 * Unless `loss` is NULL, it gets a share such that v_(t + length / 2) >= (1 - loss) v_t for all t
 * from length / 2 on, in every state. A stop may leave it as it was. */
mssp_status floor_of_starts(const mdp_t *mdp, uint32_t length, budget_t *budget, double *curves,
                            double *loss, mssp_error *err);

/* The same in one piece, without a loss. Returns the pass, whose horizon is `length`. If the budget
 * stops it, the curves stay as they were. Failure is reported in owner->failed. */
backward_t *floor_with_table(pool_t *owner, const mdp_t *mdp, uint32_t length, budget_t *budget,
                             double *curves);

/* Entries of a table are multiplied by each other, and the products too should not be subnormal. */
static const double LEAST_TABLE_CHANCE = 1e-60;

/* A table of states x `length` chances of not arriving within t steps: those under `rule`, which
 * has a choice for each state, or the floor if that is NULL. NULL if memory ran out or the budget
 * is overdue. */
double *survival_table(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t length,
                       budget_t *budget);

#endif
