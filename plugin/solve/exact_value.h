/* The value of an answer's strategy as a fraction. */
#ifndef MSSP_SOLVE_EXACT_VALUE_H
#define MSSP_SOLVE_EXACT_VALUE_H

#include "multiagent/answer.h"

/* For any question. Leaves the answer alone if the value is infinite, or the budget stops. */
mssp_status add_exact_value(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
