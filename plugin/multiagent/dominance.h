/* Choices that no team ever needs, whatever the other agents do. */
#ifndef MSSP_MULTIAGENT_DOMINANCE_H
#define MSSP_MULTIAGENT_DOMINANCE_H

#include "multiagent/problem.h"

/* Clears `useful` for choices that another useful one of the same state is at least as good as.
 * Does nothing with durations, on a large MDP, or if the budget stops it. */
mssp_status drop_dominated_choices(const team_t *team, budget_t *budget, bool *useful,
                                   mssp_error *err);

#endif
