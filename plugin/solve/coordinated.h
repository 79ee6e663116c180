/* The order of the stages behind the solver coorhit. */
#ifndef MSSP_SOLVE_COORDINATED_H
#define MSSP_SOLVE_COORDINATED_H

#include "multiagent/answer.h"

/* If it is stopped, its answer is no worse than response's. */
mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
