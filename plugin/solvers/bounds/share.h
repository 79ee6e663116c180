/* A lower bound for autonomous profiles that knows that no plan is best at every time, so that
 * like agents must share the times out. docs/proofs.md has the proof. */
#ifndef MSSP_SOLVERS_BOUNDS_SHARE_H
#define MSSP_SOLVERS_BOUNDS_SHARE_H

#include "multiagent/floor.h"
#include "multiagent/profile.h"
#include "multiagent/replies.h"

typedef enum { SHARES_QUICKLY, SHARES_THOROUGHLY } share_effort_t;

/* The bound for the agents of `group`, with all others at their floors. `incumbent` only guides
 * the work. */
mssp_status share_bound(replies_t *replies, const floors_t *floors, uint32_t group,
                        const profile_t *incumbent, share_effort_t effort, double *out,
                        mssp_error *err);

#endif
