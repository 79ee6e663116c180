/* Closing the gap of an autonomous profile. */
#ifndef MSSP_SOLVE_PROVE_H
#define MSSP_SOLVE_PROVE_H

#include "multiagent/search/answer.h"

/* Improves the bound and the profile in turn until they meet within epsilon, the budget stops, no
 * method can do more, or about `work` has been done, which may be infinite. */
mssp_status prove_answer(problem_t *problem, answer_t *answer, double work, mssp_error *err);

#endif
