/* A lower bound for autonomous agents that knows that one agent cannot be best at every step. */
#ifndef MSSP_RESPONSE_SHARE_H
#define MSSP_RESPONSE_SHARE_H

#include "response/lineup.h"
#include "response/replier.h"
#include "solve/answer.h"

/* Raises best->lower_bound if it can. `incumbent` only guides the work. */
mssp_status raise_share_bound(replier *desk, const lineup *incumbent, answer *best,
                              mssp_error *err);

#endif
