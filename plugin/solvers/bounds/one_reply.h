/* A lower bound for autonomous profiles: each agent must keep to a single plan, and so loses
 * against its floor what its best reply to the floors of all others does. docs/proofs.md has the
 * proof. */
#ifndef MSSP_SOLVERS_BOUNDS_ONE_REPLY_H
#define MSSP_SOLVERS_BOUNDS_ONE_REPLY_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/replies.h"

/* With the replies of the first `groups`, over the replies' whole window. The `known_value` of some
 * profile only guides the work. */
bound_t one_reply_bound(replies_t *replies, const floors_t *floors, uint32_t groups,
                        double known_value);

#endif
