/* The least time by which one agent can arrive with probability 1, which the graph alone decides.
 */
#ifndef MSSP_SOLVERS_DEADLINE_SURE_H
#define MSSP_SOLVERS_DEADLINE_SURE_H

#include "multiagent/problem.h"

/* Sets ticks[s] for each state, infinite where there is no such time, and a `rule` of the team's
 * MDP that attains them all. */
mssp_status find_sure_times(const team_t *team, double *ticks, uint32_t *rule, mssp_error *err);

#endif
