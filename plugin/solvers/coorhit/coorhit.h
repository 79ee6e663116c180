/* Coordinated agents. */
#ifndef MSSP_SOLVERS_COORHIT_COORHIT_H
#define MSSP_SOLVERS_COORHIT_COORHIT_H

#include "multiagent/answer.h"

/* The search. If it is stopped, its answer is no worse than response's. */
mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err);

/* Only raises the bounds, by a search of at most `quota` work. */
mssp_status raise_coordinated_bound(problem_t *problem, answer_t *answer, size_t quota,
                                    mssp_error *err);

#endif
