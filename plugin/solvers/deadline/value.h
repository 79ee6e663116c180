/* The value of a given strategy for a deadline or a confidence. It must have no rows. */
#ifndef MSSP_SOLVERS_DEADLINE_VALUE_H
#define MSSP_SOLVERS_DEADLINE_VALUE_H

#include "multiagent/value/profile.h"
#include "support/number_pool.h"

mssp_status value_for_chance(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err);

/* Sets *finite and, if that is true, `out`. Neither means anything if this stops the budget. */
mssp_status exact_value_for_chance(problem_t *problem, const mssp_strategy *profile, mpq_t out,
                                   bool *finite, mssp_error *err);

#endif
