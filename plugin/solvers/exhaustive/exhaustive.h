/* The best profile of deterministic rules, whose choices depend on the state alone. */
#ifndef MSSP_SOLVERS_EXHAUSTIVE_EXHAUSTIVE_H
#define MSSP_SOLVERS_EXHAUSTIVE_EXHAUSTIVE_H

#include "multiagent/search/answer.h"

/* Without a time limit, refuses a search that it cannot hope to finish. */
mssp_status solve_exhaustive(problem_t *problem, answer_t *answer, mssp_error *err);

/* The common logarithm of the number of such profiles, at most. */
double memoryless_profile_digits(const problem_t *problem);

/* The same search, for its profile alone: `answer` may hold any strategy, and keeps its bounds. */
mssp_status offer_memoryless_profiles(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
