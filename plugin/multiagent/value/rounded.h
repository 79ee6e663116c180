/* The value of an autonomous profile under the true durations, where the problem has rounded ones.
 */
#ifndef MSSP_MULTIAGENT_VALUE_ROUNDED_H
#define MSSP_MULTIAGENT_VALUE_ROUNDED_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"

/* In the problem's ticks. For one agent the bounds agree. For more, they come from durations
 * rounded down and up on a much finer grid. */
mssp_status evaluate_unrounded(problem_t *problem, const mssp_strategy *profile, mssp_interval *out,
                               mssp_error *err);

/* Whether the budget has stopped, and an evaluation of this much work is too slow to refine. */
bool must_hurry(const problem_t *problem, size_t work);

#endif
