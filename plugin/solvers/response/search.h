/* Local search over lineups. */
#ifndef MSSP_SOLVERS_RESPONSE_SEARCH_H
#define MSSP_SOLVERS_RESPONSE_SEARCH_H

#include "multiagent/answer.h"
#include "multiagent/lineup.h"
#include "multiagent/replier.h"

/* The best lineup found, in the desk's memory. `known` supplies the bounds at which to stop. */
mssp_status search_lineups(replier_t *desk, const answer_t *known, lineup_t *out, mssp_error *err);

#endif
