/* Coordinated agents. */
#ifndef MSSP_COORHIT_COORHIT_H
#define MSSP_COORHIT_COORHIT_H

#include "solve/answer.h"

/* The search. If it is stopped, its answer is no worse than response's. */
mssp_status solve_coorhit(problem *task, answer *best, mssp_error *err);

/* Only raises the bounds, by a search of at most `quota` work. */
mssp_status raise_coordinated_bound(problem *task, answer *best, size_t quota, mssp_error *err);

/* The paper's linear program on the reachable product. */
mssp_status solve_coorhit_lp(problem *task, answer *best, mssp_error *err);

#endif
