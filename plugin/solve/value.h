/* The value of a given strategy, for any objective, in the problem's ticks. Under a deadline or a
 * confidence it must have no rows. */
#ifndef MSSP_SOLVE_VALUE_H
#define MSSP_SOLVE_VALUE_H

#include <gmp.h>

#include "multiagent/search/answer.h"

/* With the durations as the problem has rounded them. */
mssp_status value_in_ticks(problem_t *problem, const mssp_strategy *strategy, evaluation_t *out,
                           mssp_error *err);

/* The same in rationals. Sets *finite and, if that is true, `out`. Neither means anything if this
 * stops the budget. */
mssp_status value_exactly(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                          bool *finite, mssp_error *err);

/* Records that of the answer's strategy, unless it is infinite or the budget stops. */
mssp_status add_exact_value(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
