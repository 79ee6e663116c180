/* A lower bound for autonomous profiles: one agent must keep to a single plan, while all others
 * count with their floors. docs/proofs.md has the proof. */
#ifndef MSSP_SOLVERS_BOUNDS_ONE_REPLY_H
#define MSSP_SOLVERS_BOUNDS_ONE_REPLY_H

#include "multiagent/floor.h"
#include "multiagent/replies.h"

/* The bound with an agent of `group` as that one. It covers the replies' whole window. */
double one_reply_bound(replies_t *replies, const floors_t *floors, uint32_t group);

#endif
