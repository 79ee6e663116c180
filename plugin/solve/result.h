/* Turns a solver's answer into the result that the caller sees. */
#ifndef MSSP_SOLVE_RESULT_H
#define MSSP_SOLVE_RESULT_H

#include <mssp/solve.h>

#include "multiagent/answer.h"

/* Rounds the bounds down, and takes over what `answer` owns. If a bound exceeds the value by more
 * than rounding, it fails with MSSP_ERR_INTERNAL. A failure leaves `answer` as it was. */
mssp_status publish_result(const problem_t *problem, answer_t *answer, mssp_result **out,
                           mssp_error *err);

#endif
