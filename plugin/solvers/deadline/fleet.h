/* Independent agents, each of which does its best alone: those of a problem, or the Markov chains
 * that a strategy leaves of them. */
#ifndef MSSP_SOLVERS_DEADLINE_FLEET_H
#define MSSP_SOLVERS_DEADLINE_FLEET_H

#include "solvers/deadline/chance.h"

typedef struct {
    const mssp_instance *instance; /* that the team was built from */
    const team_t *team;
    uint32_t first_group; /* its groups follow, one for each start of its MDP */
} fleet_team_t;

typedef struct {
    fleet_team_t *teams;
    group_t *groups;
    uint32_t team_count, group_count;
    budget_t *budget;
} fleet_t;

static inline bool fleet_is_stopped(const fleet_t *fleet) {
    return fleet->budget->stopped != RUNNING;
}

/* Its memory is the problem's. */
static inline mssp_status fleet_of_problem(problem_t *problem, fleet_t *out, mssp_error *err) {
    *out = (fleet_t){POOL_NEW(&problem->memory, fleet_team_t, problem->team_count), problem->groups,
                     problem->team_count, problem->group_count, &problem->budget};
    for (uint32_t t = 0; out->teams && t < problem->team_count; t++) {
        const team_t *team = &problem->teams[t];
        out->teams[t] = (fleet_team_t){problem->instance, team, team->first_group};
    }
    return out->teams ? MSSP_OK : FAIL_MEMORY(err);
}

#endif
