#include "solve/problem.h"

bool someone_starts_on_target(const mssp_instance *instance) {
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_is_target(instance, agent, mssp_instance_start(instance, agent))) {
            return true;
        }
    }
    return false;
}

static mssp_status build_team(problem *task, pool *scratch, uint32_t index, mssp_error *err) {
    team *side = &task->teams[index];
    predecessors into;
    TRY(arena_build(&task->memory, task->instance, index, &side->field, err));
    TRY(find_predecessors(scratch, &side->field, &into, err));
    TRY(find_distances(&side->field, &into, err));
    return find_optimum(&task->memory, &side->field, &into, NULL, &task->limits, &side->own, err);
}

/* An arena numbers its starts first, so a team's squads are its states of depth 0. */
static mssp_status form_squads(problem *task, mssp_error *err) {
    uint32_t *first_squad = POOL_NEW(&task->memory, uint32_t, task->team_count);
    task->squads = POOL_NEW(&task->memory, squad, task->agents);
    task->squad_of = POOL_NEW(&task->memory, uint32_t, task->agents);
    if (task->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < task->team_count; t++) {
        const arena *field = &task->teams[t].field;
        first_squad[t] = task->squad_count;
        for (uint32_t s = 0; s < field->states && field->depth[s] == 0; s++) {
            task->squads[task->squad_count++] = (squad){t, s, 0};
        }
    }
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        uint32_t t = mssp_instance_team(task->instance, agent);
        uint32_t start = task->teams[t].field.local[mssp_instance_start(task->instance, agent)];
        task->squad_of[agent] = first_squad[t] + start;
        task->squads[task->squad_of[agent]].count++;
    }
    return MSSP_OK;
}

mssp_status problem_build(problem *task, const mssp_instance *instance, const mssp_options *options,
                          mssp_error *err) {
    *task = (problem){
        .instance = instance,
        .options = options,
        .limits = budget_start(options),
        .agents = mssp_instance_agents(instance),
        .team_count = mssp_instance_teams(instance),
    };
    task->teams = POOL_NEW(&task->memory, team, task->team_count);
    if (!task->teams) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < task->team_count; t++) {
        pool scratch = {0};
        mssp_status status = build_team(task, &scratch, t, err);
        pool_release(&scratch);
        TRY(status);
    }
    return form_squads(task, err);
}

void problem_free(problem *task) {
    pool_release(&task->memory);
}

uint32_t earliest_arrival(const problem *task) {
    size_t earliest = NONE;
    for (uint32_t q = 0; q < task->squad_count; q++) {
        earliest = fewer(earliest, team_of(task, q)->field.distance[task->squads[q].start]);
    }
    return (uint32_t)earliest;
}

mssp_status add_arena_rule(mssp_strategy *strategy, const arena *field, const uint32_t *choice,
                           uint32_t *index, mssp_error *err) {
    pool scratch = {0};
    uint32_t *choices =
        POOL_NEW(&scratch, uint32_t, mssp_model_states(mssp_strategy_model(strategy)));
    if (!choices) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < field->states; s++) {
        choices[field->original[s]] = choice[s] - field->first_choice[s];
    }
    mssp_rule rule = {.memory = 1, .choices = choices};
    mssp_status status = mssp_strategy_add_rule(strategy, &rule, index, err);
    pool_release(&scratch);
    return status;
}
