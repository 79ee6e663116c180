/* The paper's AutoHit: gradient descent on randomised profiles whose choices do not depend on the
 * time. */
#ifndef MSSP_SOLVERS_AUTOHIT_AUTOHIT_H
#define MSSP_SOLVERS_AUTOHIT_AUTOHIT_H

#include "multiagent/search/answer.h"

mssp_status solve_autohit(problem_t *problem, answer_t *answer, mssp_error *err);

/* The horizon that the option 0 stands for. */
uint32_t default_horizon(const problem_t *problem, const evaluation_t *baseline);

#endif
