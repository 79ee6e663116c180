/* Policy iteration on the whole product. */
#ifndef MSSP_SOLVERS_PRODUCT_ITERATION_H
#define MSSP_SOLVERS_PRODUCT_ITERATION_H

#include "multiagent/search/answer.h"

/* Gives the iteration its first policy: a safe choice for each state that has one, and NONE
 * elsewhere. Safe is meant as in find_safe_choices(). */
typedef mssp_status (*proposer_t)(const mdp_t *mdp, const bool *safe, budget_t *budget,
                                  uint32_t *choice, mssp_error *err);

/* Offers the optimal strategy and raises the bounds. `propose` may be NULL. */
mssp_status solve_whole_product(problem_t *problem, proposer_t propose, answer_t *answer,
                                mssp_error *err);

#endif
