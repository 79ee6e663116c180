/* The value of a given strategy for a deadline or a confidence. */
#ifndef MSSP_SOLVE_DEADLINE_VALUE_H
#define MSSP_SOLVE_DEADLINE_VALUE_H

#include <mssp/evaluate.h>

#include "solve/reduction.h"
#include "solvers/deadline/chance.h"

/* The value is a chance of missing or a time in the reward's unit. `chance` is NAN for the latter.
 */
typedef struct {
    mssp_interval value, chance;
} valuation_t;

mssp_status value_for_chance(problem_t *problem, const mssp_strategy *strategy, model_meant_t meant,
                             valuation_t *out, mssp_error *err);

/* Sets *finite and, if that is true, `out`, which for a confidence is in ticks. Neither means
 * anything if this stops the budget. */
mssp_status exact_value_for_chance(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                                   bool *finite, mssp_error *err);

/* multiply_factors(), with an error if the digits are too many. */
mssp_status exact_miss(const factor_t *factors, size_t count, mpq_t out, mssp_error *err);

#endif
