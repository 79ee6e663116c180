/* The default solver: agents with a clock, improved by best replies. */
#ifndef MSSP_SOLVERS_RESPONSE_RESPONSE_H
#define MSSP_SOLVERS_RESPONSE_RESPONSE_H

#include "multiagent/answer.h"

/* Never worse than either baseline. */
mssp_status solve_response(problem_t *problem, answer_t *answer, mssp_error *err);

/* Its search alone, with the bound that holds only for autonomous agents if `prove` is set. */
mssp_status improve_by_replies(problem_t *problem, answer_t *answer, bool prove, mssp_error *err);

#endif
