/* One agent's least chance of missing a deadline, in rationals. */
#ifndef MSSP_SOLVERS_DEADLINE_EXACT_PASS_H
#define MSSP_SOLVERS_DEADLINE_EXACT_PASS_H

#include "agent/exact_mdp.h"
#include "multiagent/problem.h"
#include "objective/chance.h"

/* As in agent/pass/backward.h, a state's row runs from its distance to the most ticks that can be
 * left.
 */
typedef struct {
    exact_mdp_t exact;
    uint32_t horizon;
    size_t *row;
    mpq_ptr miss, one;
    uint32_t *choice; /* that attains each entry of `miss` */
} exact_pass_t;

/* Instant moves must form no end component. Ties go to the `usual` choice of each state. The values
 * mean nothing if this stops the budget. */
mssp_status exact_pass_run(number_pool_t *owner, const exact_mdp_t *exact, const uint32_t *usual,
                           uint32_t horizon, budget_t *budget, exact_pass_t *out, mssp_error *err);

/* The same on a team's quotient, with ties going to its own optimum. */
mssp_status exact_pass_of_team(number_pool_t *owner, const team_t *team, uint32_t horizon,
                               budget_t *budget, exact_pass_t *out, mssp_error *err);

/* For a state that is not late. */
static inline size_t exact_pass_index(const exact_pass_t *pass, uint32_t state, uint32_t left) {
    return pass->row[state] + (left - pass->exact.mdp->distance[state]);
}

static inline mpq_srcptr exact_pass_miss(const exact_pass_t *pass, uint32_t state, uint32_t left) {
    return left < pass->exact.mdp->distance[state]
               ? pass->one
               : pass->miss + exact_pass_index(pass, state, left);
}

#endif
