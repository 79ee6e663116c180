/* Local search over lineups. */
#ifndef MSSP_RESPONSE_SEARCH_H
#define MSSP_RESPONSE_SEARCH_H

#include "response/lineup.h"
#include "response/replier.h"
#include "solve/answer.h"

/* The best lineup found, in the desk's memory. `known` supplies the bounds at which to stop. */
mssp_status search_lineups(replier *desk, const answer *known, lineup *out, mssp_error *err);

#endif
