/* The value of a coordinated strategy. */
#ifndef MSSP_EVALUATE_TABLE_H
#define MSSP_EVALUATE_TABLE_H

#include <mssp/evaluate.h>

#include "solve/problem.h"

/* The strategy must have a table with rows. */
mssp_status evaluate_table(problem *task, const mssp_strategy *strategy, mssp_interval *out,
                           mssp_error *err);

#endif
