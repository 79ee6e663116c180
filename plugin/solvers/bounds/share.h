/* A lower bound for autonomous agents that knows that one agent cannot be best at every step. */
#ifndef MSSP_SOLVERS_BOUNDS_SHARE_H
#define MSSP_SOLVERS_BOUNDS_SHARE_H

#include "multiagent/answer.h"
#include "multiagent/lineup.h"
#include "multiagent/replier.h"

/* Raises best->lower_bound if it can. `incumbent` only guides the work. */
mssp_status raise_share_bound(replier_t *desk, const lineup_t *incumbent, answer_t *answer,
                              mssp_error *err);

#endif
