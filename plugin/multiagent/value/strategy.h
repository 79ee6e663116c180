/* The value of a strategy of either kind, in floating point. */
#ifndef MSSP_MULTIAGENT_VALUE_STRATEGY_H
#define MSSP_MULTIAGENT_VALUE_STRATEGY_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"

mssp_status evaluate_strategy(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                              mssp_error *err);

#endif
