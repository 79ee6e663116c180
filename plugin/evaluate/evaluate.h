#ifndef MSSP_EVALUATE_EVALUATE_H
#define MSSP_EVALUATE_EVALUATE_H

#include <mssp/evaluate.h>

#include "solve/problem.h"

/* Values a strategy of either kind. */
mssp_status evaluate_strategy(problem *task, const mssp_strategy *strategy, mssp_interval *out,
                              mssp_error *err);

#endif
