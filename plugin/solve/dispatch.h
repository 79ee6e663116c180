/* Choosing the solver. */
#ifndef MSSP_SOLVE_DISPATCH_H
#define MSSP_SOLVE_DISPATCH_H

#include "multiagent/answer.h"

/* Fills a zeroed answer: with the baseline and the floor first, then by the solver that the options
 * name, and last in rationals if they ask for that. */
mssp_status run_solver(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
