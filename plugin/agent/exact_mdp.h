/* An MDP's probabilities as rationals, normalised without rounding. */
#ifndef MSSP_AGENT_EXACT_MDP_H
#define MSSP_AGENT_EXACT_MDP_H

#include "multiagent/problem.h"
#include "multiagent/product/outcomes.h"
#include "support/number_pool.h"

typedef struct {
    const mdp_t *mdp;
    mpq_ptr probability; /* for each edge */
} exact_mdp_t;

/* Sets *out to one for each team. */
mssp_status exact_mdps_of_teams(number_pool_t *owner, const problem_t *problem, exact_mdp_t **out,
                                mssp_error *err);

/* The chain that a randomised rule induces. Its state and its one choice are both numbered
 * state * memory + memory state. */
mssp_status exact_mdp_under_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                 const mssp_model *model, const mssp_rule *rule, exact_mdp_t *out,
                                 mssp_error *err);

/* The probability of the walk's current outcome, if each slot's move is from that slot's odds. */
void outcome_probability(const outcomes_t *outcomes, const exact_mdp_t *const *by_slot, mpq_t out);

#endif
