/* The default solver: agents with a clock, improved by best replies. */
#ifndef MSSP_RESPONSE_RESPONSE_H
#define MSSP_RESPONSE_RESPONSE_H

#include "solve/answer.h"

/* Never worse than either baseline. */
mssp_status solve_response(problem *task, answer *best, mssp_error *err);

/* Its search alone, with the bound that holds only for autonomous agents if `prove` is set. */
mssp_status improve_by_replies(problem *task, answer *best, bool prove, mssp_error *err);

#endif
