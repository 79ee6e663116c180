/* The value of a strategy in rationals. */
#ifndef MSSP_MULTIAGENT_VALUE_EXACT_H
#define MSSP_MULTIAGENT_VALUE_EXACT_H

#include "multiagent/product/rationals.h"

/* Sets *finite and, if that is true, `out`. Neither means anything if this stops the budget. */
mssp_status exact_value(problem_t *problem, const exact_mdp_t *teams, const mssp_strategy *strategy,
                        mpq_t out, bool *finite, mssp_error *err);

/* The same for a caller that has no other use for the teams' exact MDPs. */
mssp_status exact_value_alone(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                              bool *finite, mssp_error *err);

#endif
