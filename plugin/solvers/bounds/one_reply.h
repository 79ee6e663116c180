/* A lower bound for autonomous profiles: each agent must keep to a single plan, and so loses
 * against its floor what its best reply to the floors of all others does. docs/proofs.md has the
 * proof. */
#ifndef MSSP_SOLVERS_BOUNDS_ONE_REPLY_H
#define MSSP_SOLVERS_BOUNDS_ONE_REPLY_H

#include "multiagent/floor.h"
#include "multiagent/replies.h"

/* What the agents of `group` add to the floor. The gains of all groups add up. It covers the
 * replies' whole window. */
double one_reply_gain(replies_t *replies, const floors_t *floors, uint32_t group);

#endif
