/* The value of a coordinated strategy. */
#ifndef MSSP_MULTIAGENT_VALUE_TABLE_H
#define MSSP_MULTIAGENT_VALUE_TABLE_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"

/* The strategy must have a table with rows. */
mssp_status evaluate_table(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                           mssp_error *err);

#endif
