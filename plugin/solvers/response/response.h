/* The search of the default solver: plans with a clock, improved by best replies. */
#ifndef MSSP_SOLVERS_RESPONSE_RESPONSE_H
#define MSSP_SOLVERS_RESPONSE_RESPONSE_H

#include "multiagent/search/answer.h"
#include "multiagent/search/profile.h"
#include "multiagent/search/replies.h"

/* Sets `out` to the best profile found within the replies' window, in their memory. No agent can
 * improve it alone there. `answer` supplies the floors, and the bound at which to stop. */
mssp_status response_search(replies_t *replies, const answer_t *answer, profile_t *out,
                            mssp_error *err);

/* Takes a profile, which must be in the replies' memory, to the nearest local optimum. */
mssp_status response_descend(replies_t *replies, profile_t *profile, mssp_error *err);

#endif
