#include "single/baseline.h"

static mssp_status add_team_plan(mssp_strategy *profile, const team *side, baseline_kind kind,
                                 pool *scratch, mssp_error *err) {
    uint32_t *choice = side->own.choice;
    if (kind == SHORTEST_PATH) {
        choice = POOL_NEW(scratch, uint32_t, side->field.states);
        if (!choice) {
            return FAIL_MEMORY(err);
        }
        for (uint32_t s = 0; s < side->field.states; s++) {
            choice[s] = shortest_path_choice(&side->field, s);
        }
    }
    mssp_plan plan = {0};
    uint32_t index = 0;
    TRY(add_arena_rule(profile, &side->field, choice, &plan.rule, err));
    return mssp_strategy_add_plan(profile, &plan, &index, err);
}

mssp_status baseline_profile(const problem *task, baseline_kind kind, mssp_strategy **out,
                             mssp_error *err) {
    TRY(mssp_strategy_new(mssp_instance_model(task->instance), task->agents, out, err));
    mssp_status status = MSSP_OK;
    for (uint32_t t = 0; status == MSSP_OK && t < task->team_count; t++) {
        pool scratch = {0};
        status = add_team_plan(*out, &task->teams[t], kind, &scratch, err);
        pool_release(&scratch);
    }
    for (uint32_t agent = 0; status == MSSP_OK && agent < task->agents; agent++) {
        status = mssp_strategy_assign(*out, agent, mssp_instance_team(task->instance, agent), err);
    }
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    return status;
}

static bool someone_can_be_sure(const problem *task) {
    for (uint32_t q = 0; q < task->squad_count; q++) {
        if (isfinite(team_of(task, q)->own.steps[task->squads[q].start])) {
            return true;
        }
    }
    return false;
}

mssp_status solve_lp(problem *task, answer *best, mssp_error *err) {
    TRY(baseline_profile(task, OWN_OPTIMUM, &best->strategy, err));
    if (task->agents == 1 || !someone_can_be_sure(task)) {
        const optimum *own = &task->teams[0].own;
        best->baseline.value = (mssp_interval){own->steps[0] * own->accuracy, own->steps[0]};
        best->coordinated_bound = isinf(own->steps[0]) ? INFINITY : own->steps[0] * own->optimality;
    } else {
        TRY(evaluate_profile(task, best->strategy, &best->baseline, err));
        TRY(find_floor(task, &best->baseline, &best->lowest, err));
        best->coordinated_bound = best->lowest.bound;
    }
    best->value = best->baseline.value;
    task->limits.progress.value = best->value.upper;
    answer_raise_bound(task, best, best->coordinated_bound);
    return MSSP_OK;
}

mssp_status solve_sp(problem *task, answer *best, mssp_error *err) {
    mssp_strategy *profile = NULL;
    appraisal found;
    TRY(baseline_profile(task, SHORTEST_PATH, &profile, err));
    answer_replace(task, best, profile, (mssp_interval){0, INFINITY});
    TRY(evaluate_profile(task, profile, &found, err));
    best->value = found.value;
    return MSSP_OK;
}
