#include "multiagent/problem.h"

#include "model/instance.h"

mssp_status team_find_optimum(problem_t *problem, team_t *team, mssp_error *err) {
    SCRATCH_POOL(scratch);
    predecessors_t predecessors;
    TRY(find_predecessors(&scratch, &team->mdp, &predecessors, err));
    TRY(find_distances(&problem->memory, &team->mdp, &predecessors, err));
    TRY(quotient_build(&problem->memory, &team->mdp, &team->quotient, err));
    const mdp_t *quotient = &team->quotient.mdp;
    bool is_proper = quotient_is_proper(&team->quotient);
    TRY(is_proper ? find_predecessors(&scratch, quotient, &predecessors, err) : MSSP_OK);
    TRY(find_optimum(&problem->memory, quotient, &predecessors, NULL, problem->budget,
                     &team->optimum, err));
    if (is_proper) {
        team->optimum.rule = POOL_NEW(&problem->memory, uint32_t, quotient->states);
        if (!team->optimum.rule) {
            return FAIL_MEMORY(err);
        }
        quotient_lift_rule(&team->quotient, team->optimum.choice, team->optimum.rule);
    }
    return MSSP_OK;
}

static mssp_status form_groups(problem_t *problem, mssp_error *err) {
    problem->groups = POOL_NEW(&problem->memory, group_t, problem->agents);
    problem->group_of = POOL_NEW(&problem->memory, uint32_t, problem->agents);
    if (problem->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        problem->teams[t].first_group = problem->group_count;
        for (uint32_t s = 0; s < problem->teams[t].mdp.starts; s++) {
            problem->groups[problem->group_count++] = (group_t){t, s, 0};
        }
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        uint32_t t = mssp_instance_team(problem->instance, agent);
        uint32_t start =
            problem->teams[t].mdp.mdp_state[mssp_instance_start(problem->instance, agent)];
        problem->group_of[agent] = problem->teams[t].first_group + start;
        problem->teams[t].agents++;
        problem->groups[problem->group_of[agent]].count++;
    }
    return MSSP_OK;
}

/* A move that lasts far longer than a whole trip is a penalty, which plans keep away from. */
static double longest_usual_move(const team_t *team) {
    enum { TRIPS = 100 };
    double longest_trip = 1;
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        longest_trip = MAX(longest_trip, team->optimum.value[s]);
    }
    return TRIPS * longest_trip;
}

/* The geometric mean of the usual durations that the own optima take, so that a few long moves do
 * not count for much. */
static uint32_t typical_duration(const problem_t *problem) {
    double logarithms = 0, count = 0;
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        double longest = longest_usual_move(team);
        for (uint32_t s = 0; team->mdp.duration && s < team->mdp.states; s++) {
            double duration = mdp_mean_ticks(&team->mdp, team->optimum.rule[s]);
            bool counts = duration > 0 && duration <= longest;
            logarithms += counts ? log(duration) : 0;
            count += counts;
        }
    }
    return count > 0 ? (uint32_t)MAX(round(exp(logarithms / count)), 1) : 1;
}

static mssp_status build(problem_t *problem, const mssp_instance *instance, mdp_form_t form,
                         const mssp_options *options, budget_t *budget, mssp_error *err) {
    *problem = (problem_t){
        .instance = instance_retain(instance),
        .objective = objective_of(instance),
        .options = options,
        .budget = budget,
        .agents = mssp_instance_agents(instance),
    };
    if (problem->objective.quorum.needed == 0) {
        return MSSP_OK;
    }
    problem->team_count = mssp_instance_teams(instance);
    problem->teams = POOL_NEW(&problem->memory, team_t, problem->team_count);
    if (!problem->teams) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        problem->teams[t].instance = instance;
        TRY(mdp_build(&problem->memory, instance, t, form, &problem->teams[t].mdp, err));
        TRY(team_find_optimum(problem, &problem->teams[t], err));
    }
    problem->ticks_per_move = typical_duration(problem);
    if (problem_count_outcomes(problem) > 0) {
        problem->stages = POOL_NEW(&problem->memory, problem_t, 1);
    }
    return form_groups(problem, err);
}

mssp_status problem_build(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, budget_t *budget, mssp_error *err) {
    return build(problem, instance, WITH_SPREADS, options, budget, err);
}

mssp_status problem_build_in_stages(problem_t *problem, const mssp_instance *instance,
                                    const mssp_options *options, budget_t *budget,
                                    mssp_error *err) {
    return build(problem, instance, IN_STAGES, options, budget, err);
}

mssp_status problem_in_stages(const problem_t *problem, problem_t **out, mssp_error *err) {
    problem_t *twin = problem->stages;
    *out = twin ? twin : (problem_t *)problem;
    if (!twin) {
        return MSSP_OK;
    }
    twin->options = problem->options;
    twin->budget = problem->budget;
    return twin->instance
               ? MSSP_OK
               : build(twin, problem->instance, IN_STAGES, problem->options, problem->budget, err);
}

size_t problem_count_outcomes(const problem_t *problem) {
    size_t count = 0;
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        count += mdp_count_outcomes(&team->mdp, 0, team->mdp.choices);
    }
    return count;
}

void problem_free(problem_t *problem) {
    if (problem->stages) {
        mssp_instance_free(problem->stages->instance);
        pool_release(&problem->stages->memory);
    }
    mssp_instance_free(problem->instance);
    pool_release(&problem->memory);
}

static bool is_over_by(const problem_t *problem, group_time_t *time_of, const void *context,
                       double time) {
    quorum_t quorum = problem->objective.quorum;
    uint32_t arrivals = 0;
    for (const group_t *group = problem->groups; group < problem->groups + problem->group_count;
         group++) {
        if (time_of(context, group) <= time) {
            arrivals += group->team == quorum.timer ? quorum.needed : group->count;
        }
    }
    return arrivals >= quorum.needed;
}

double time_of_end(const problem_t *problem, group_time_t *time_of, const void *context) {
    double low = 0, high = 0;
    while (!is_over_by(problem, time_of, context, high)) {
        if (high >= 0x1p52) {
            return INFINITY;
        }
        high = 2 * high + 1;
    }
    while (low < high) {
        double middle = floor((low + high) / 2);
        bool is_over = is_over_by(problem, time_of, context, middle);
        low = is_over ? low : middle + 1;
        high = is_over ? middle : high;
    }
    return high;
}

static double distance_of(const void *context, const group_t *group) {
    const problem_t *problem = context;
    uint32_t distance = problem->teams[group->team].mdp.distance[group->start];
    return distance == NONE ? INFINITY : (double)distance;
}

uint32_t earliest_arrival(const problem_t *problem) {
    return (uint32_t)MIN(time_of_end(problem, distance_of, problem), (double)NONE);
}
