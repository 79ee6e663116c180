/* The coordinated optimum in rationals. */
#ifndef MSSP_SOLVERS_EXACT_OPTIMISE_H
#define MSSP_SOLVERS_EXACT_OPTIMISE_H

#include "multiagent/search/answer.h"

/* Starts from answer->strategy, which needs a finite value. Leaves `answer` alone if it is stopped.
 */
mssp_status optimise_exactly(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
