/* An instance as solvers see it: an MDP and an own optimum for each team, and like agents
 * counted together. */
#ifndef MSSP_MULTIAGENT_PROBLEM_H
#define MSSP_MULTIAGENT_PROBLEM_H

#include <mssp/strategy.h>

#include "agent/optimum.h"
#include "support/error.h"

typedef struct {
    mdp_t mdp;
    optimum_t optimum;
} team_t;

/* The agents that share a start and targets. */
typedef struct {
    uint32_t team, start, count; /* the start is an MDP state */
} group_t;

typedef struct {
    pool_t memory;
    const mssp_instance *instance;
    const mssp_options *options;
    budget_t budget;
    uint32_t agents, team_count, group_count;
    team_t *teams;
    group_t *groups;
    uint32_t *group_of; /* for each agent */
} problem_t;

/* Whether the value is 0. Such an instance has no problem to build. */
bool someone_starts_on_target(const mssp_instance *instance);

/* Call problem_free() even after a failure. */
mssp_status problem_build(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, mssp_error *err);
void problem_free(problem_t *problem);

static inline const team_t *team_of(const problem_t *problem, uint32_t group_index) {
    return &problem->teams[problem->groups[group_index].team];
}

/* The first step at which anyone can arrive, or NONE. */
uint32_t earliest_arrival(const problem_t *problem);

/* Adds a deterministic rule given as the MDP's choice for each of its states. */
mssp_status add_mdp_rule(mssp_strategy *strategy, const mdp_t *mdp, const uint32_t *choice,
                         uint32_t *index, mssp_error *err);

#endif
