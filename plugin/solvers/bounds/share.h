/* A lower bound for autonomous profiles that knows that no plan is best at every time, so that
 * like agents must share the times out. docs/proofs.md has the proof. */
#ifndef MSSP_SOLVERS_BOUNDS_SHARE_H
#define MSSP_SOLVERS_BOUNDS_SHARE_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/profile.h"
#include "multiagent/search/replies.h"

typedef enum { SHARES_QUICKLY, SHARES_THOROUGHLY } share_effort_t;

/* The bound for the agents of `group`, with all others at their floors. `incumbent` only guides
 * the work. `out` needs releasing even after a failure. */
mssp_status share_bound(replies_t *replies, const floors_t *floors, uint32_t group,
                        const profile_t *incumbent, share_effort_t effort, bound_t *out,
                        mssp_error *err);

#endif
