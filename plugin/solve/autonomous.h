/* The stages of the default solver, response. */
#ifndef MSSP_SOLVE_AUTONOMOUS_H
#define MSSP_SOLVE_AUTONOMOUS_H

#include "multiagent/search/answer.h"

/* Never worse than either baseline. */
mssp_status solve_response(problem_t *problem, answer_t *answer, mssp_error *err);

/* Its search alone, without the bounds that hold only for autonomous agents. */
mssp_status find_autonomous_profile(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
