/* Policy iteration on the whole reachable product. */
#ifndef MSSP_COORHIT_WHOLE_H
#define MSSP_COORHIT_WHOLE_H

#include "solve/answer.h"

/* Fills in a safe choice for each state that has one, and NONE elsewhere. */
typedef mssp_status (*proposer)(const arena *field, const bool *safe, budget *limits,
                                uint32_t *choice, mssp_error *err);

/* Offers the optimal strategy and raises the bounds. `propose` may be NULL. */
mssp_status solve_whole_product(problem *task, proposer propose, answer *best, mssp_error *err);

#endif
