/* The exits of a corridor, from the floor of the whole MDP. */
#ifndef MSSP_AGENT_PASS_EXITS_H
#define MSSP_AGENT_PASS_EXITS_H

#include "agent/pass/floor_plans.h"

/* The corridor of an MDP with durations, with an exit in each state that lacks some choices. Up to
 * the floor's horizon, an exit has arrived by each time at least as likely as any plan that begins
 * with one of those. NULL if memory ran out. */
const passage_t *corridor_cut_with_exits(pool_t *owner, const corridor_t *corridor,
                                         floor_table_t floor);

#endif
