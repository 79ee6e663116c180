#include "multiagent/problem.h"

bool someone_starts_on_target(const mssp_instance *instance) {
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_is_target(instance, agent, mssp_instance_start(instance, agent))) {
            return true;
        }
    }
    return false;
}

static mssp_status build_team(problem_t *problem, pool_t *scratch, uint32_t index,
                              mssp_error *err) {
    team_t *team = &problem->teams[index];
    predecessors_t predecessors;
    TRY(mdp_build(&problem->memory, problem->instance, index, &team->mdp, err));
    TRY(find_predecessors(scratch, &team->mdp, &predecessors, err));
    TRY(find_distances(&team->mdp, &predecessors, err));
    return find_optimum(&problem->memory, &team->mdp, &predecessors, NULL, &problem->budget,
                        &team->optimum, err);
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

mssp_status problem_build(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, mssp_error *err) {
    *problem = (problem_t){
        .instance = instance,
        .options = options,
        .budget = budget_start(options_limits(options)),
        .agents = mssp_instance_agents(instance),
        .team_count = mssp_instance_teams(instance),
    };
    problem->teams = POOL_NEW(&problem->memory, team_t, problem->team_count);
    if (!problem->teams) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        pool_t scratch = {0};
        mssp_status status = build_team(problem, &scratch, t, err);
        pool_release(&scratch);
        TRY(status);
    }
    return form_groups(problem, err);
}

void problem_free(problem_t *problem) {
    pool_release(&problem->memory);
}

uint32_t earliest_arrival(const problem_t *problem) {
    size_t earliest = NONE;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        earliest = fewer(earliest, team_of(problem, g)->mdp.distance[problem->groups[g].start]);
    }
    return (uint32_t)earliest;
}
