/* The order of the stages behind the solver coorhit. */
#ifndef MSSP_SOLVE_COORDINATED_H
#define MSSP_SOLVE_COORDINATED_H

#include "multiagent/search/answer.h"

/* If it is stopped, its answer is no worse than response's. */
mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err);

typedef enum { BY_SEARCH, BY_TINY_PRODUCT } coordinating_t;

/* Raises the answer's bound towards the coordinated optimum, and leaves its strategy alone. */
mssp_status bound_by_coordinating(problem_t *problem, coordinating_t how, answer_t *answer,
                                  mssp_error *err);

#endif
