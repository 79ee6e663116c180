/* The probabilities of the product as rationals. */
#ifndef MSSP_MULTIAGENT_PRODUCT_RATIONALS_H
#define MSSP_MULTIAGENT_PRODUCT_RATIONALS_H

#include "agent/exact_mdp.h"
#include "multiagent/product/explorer.h"

/* Sets *out to an array with one for each team. */
mssp_status exact_mdps_of_teams(number_pool_t *owner, const problem_t *problem, exact_mdp_t **out,
                                mssp_error *err);

/* Points each slot at its team's. NULL if memory has run out. */
const exact_mdp_t **exact_mdps_of_slots(pool_t *owner, const problem_t *problem,
                                        const slots_t *slots, const exact_mdp_t *teams);

/* The probability of the explorer's current outcome. `exact` has the MDP of each slot. */
void exact_outcome_probability(const explorer_t *explorer, const exact_mdp_t *const *exact,
                               mpq_t out);

#endif
