/* An instance as solvers see it: an MDP and an own optimum for each team, and like agents
 * counted together. */
#ifndef MSSP_MULTIAGENT_PROBLEM_H
#define MSSP_MULTIAGENT_PROBLEM_H

#include <mssp/strategy.h>

#include "agent/optimum.h"
#include "agent/quotient.h"
#include "model/options.h"
#include "objective/objective.h"
#include "support/error.h"

/* The agents that share targets. */
typedef struct {
    const mssp_instance *instance; /* that it was built from */
    mdp_t mdp;                     /* as the model has it, to follow a given strategy on */
    quotient_t quotient;           /* to optimise on */
    optimum_t optimum;             /* its `choice` is of the quotient, and its `rule` of the MDP */
    uint32_t agents;
    uint32_t first_group; /* its groups follow, one for each start of its MDP */
} team_t;

/* The agents that share a start and targets. */
typedef struct {
    uint32_t team, start, count; /* the start is an MDP state */
} group_t;

typedef struct problem {
    pool_t memory;
    mssp_instance *instance; /* retained */
    objective_t objective;
    const mssp_options *options;
    budget_t *budget; /* that of the present stage */
    uint32_t agents, team_count, group_count;
    uint32_t ticks_per_move; /* a typical duration; at least 1 */
    /* Rounded durations are valued on a grid with this many parts to a tick, or by their drift if
     * this is NONE; 0 until it is chosen. */
    uint32_t fine_divisor;
    team_t *teams;
    group_t *groups;
    uint32_t *group_of;     /* for each agent */
    struct problem *stages; /* room for problem_in_stages(); NULL unless some MDP has spreads */
} problem_t;

/* Call problem_free() even after a failure. If the run is over at the start, there are no teams. */
mssp_status problem_build(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, budget_t *budget, mssp_error *err);

/* The same with MDPs in stages, as the product, the gradient and the exact passes need them. */
mssp_status problem_build_in_stages(problem_t *problem, const mssp_instance *instance,
                                    const mssp_options *options, budget_t *budget, mssp_error *err);

/* Sets *out to the problem itself if it has no spreads, and otherwise to a twin in stages, which is
 * built when it is first needed. They have the same groups, options and budget. */
mssp_status problem_in_stages(const problem_t *problem, problem_t **out, mssp_error *err);

/* At least the states that stages add. */
size_t problem_count_outcomes(const problem_t *problem);

void problem_free(problem_t *problem);

/* For a team that has only its MDP: finds its distances, its quotient and its own optimum. */
mssp_status team_find_optimum(problem_t *problem, team_t *team, mssp_error *err);

static inline const team_t *team_of(const problem_t *problem, uint32_t group) {
    return &problem->teams[problem->groups[group].team];
}

static inline const team_t *team_of_agent(const problem_t *problem, uint32_t agent) {
    return team_of(problem, problem->group_of[agent]);
}

/* Whether some move does not take exactly one tick. */
static inline bool problem_is_timed(const problem_t *problem) {
    return problem->teams->mdp.duration != NULL;
}

static inline bool problem_is_stopped(const problem_t *problem) {
    return problem->budget->stopped != RUNNING;
}

/* When the run ends if the agents of each group arrive at a whole time, which may be infinite. */
typedef double group_time_t(const void *context, const group_t *group);
double time_of_end(const problem_t *problem, group_time_t *time_of, const void *context);

/* The first step at which enough agents can have arrived, or NONE. */
uint32_t earliest_arrival(const problem_t *problem);

#endif
