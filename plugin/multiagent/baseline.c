#include "multiagent/baseline.h"

static mssp_status add_team_plan(mssp_strategy *profile, const team_t *team, baseline_kind_t kind,
                                 pool_t *scratch, mssp_error *err) {
    uint32_t *choice = team->optimum.rule;
    if (kind == SHORTEST_PATH) {
        choice = POOL_NEW(scratch, uint32_t, team->mdp.states);
        if (!choice) {
            return FAIL_MEMORY(err);
        }
        for (uint32_t s = 0; s < team->mdp.states; s++) {
            choice[s] = shortest_path_choice(&team->mdp, s);
        }
    }
    mssp_plan plan = {0};
    uint32_t index = 0;
    TRY(add_mdp_rule(profile, &team->mdp, choice, &plan.rule, err));
    return mssp_strategy_add_plan(profile, &plan, &index, err);
}

mssp_status baseline_profile(const problem_t *problem, baseline_kind_t kind, mssp_strategy **out,
                             mssp_error *err) {
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, out, err));
    mssp_status status = MSSP_OK;
    for (uint32_t t = 0; status == MSSP_OK && t < problem->team_count; t++) {
        pool_t scratch = {0};
        status = add_team_plan(*out, &problem->teams[t], kind, &scratch, err);
        pool_release(&scratch);
    }
    for (uint32_t agent = 0; status == MSSP_OK && agent < problem->agents; agent++) {
        status =
            mssp_strategy_assign(*out, agent, mssp_instance_team(problem->instance, agent), err);
    }
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    return status;
}

static bool someone_can_arrive_surely(const problem_t *problem) {
    for (uint32_t q = 0; q < problem->group_count; q++) {
        if (isfinite(team_of(problem, q)->optimum.value[problem->groups[q].start])) {
            return true;
        }
    }
    return false;
}

bool has_unvalued_team(const problem_t *problem) {
    for (uint32_t t = 0; t < problem->team_count; t++) {
        if (problem->teams[t].optimum.is_unvalued) {
            return true;
        }
    }
    return false;
}

/* The first arrival is no later than that of any one agent. */
static double least_own_value(const problem_t *problem) {
    double value = INFINITY;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        value = least(value, team_of(problem, q)->optimum.value[problem->groups[q].start]);
    }
    return value < DBL_MAX ? value : INFINITY;
}

mssp_status answer_from_baseline(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(baseline_profile(problem, OWN_OPTIMUM, &answer->strategy, err));
    if (has_unvalued_team(problem) && someone_can_arrive_surely(problem)) {
        /* Distances count ticks, of which a move with a true cost may take a little less. */
        answer->coordinated_bound = answer->floors.bound =
            problem->teams->mdp.cost ? 0 : earliest_arrival(problem);
        answer->baseline.value =
            (mssp_interval){answer->coordinated_bound, least_own_value(problem)};
    } else if (problem->agents == 1 || !someone_can_arrive_surely(problem)) {
        /* The value is that of the first agent alone, or else it is infinite, as is that agent's.
         */
        const optimum_t *optimum = &problem->teams[0].optimum;
        answer->baseline.value =
            (mssp_interval){optimum->value[0] * optimum->accuracy, optimum->value[0]};
        answer->coordinated_bound = optimum_lower_bound(optimum, 0);
    } else {
        TRY(evaluate_profile(problem, answer->strategy, &answer->baseline, err));
        if (problem->budget.stopped != RUNNING) {
            answer->baseline.value.upper =
                least(answer->baseline.value.upper, least_own_value(problem));
        }
        TRY(find_floor(problem, &answer->baseline, &answer->floors, err));
        answer->coordinated_bound = answer->floors.bound;
    }
    answer->value = answer->baseline.value;
    problem->budget.progress.value = answer->value.upper;
    answer_raise_bound(problem, answer, answer->coordinated_bound);
    return MSSP_OK;
}

mssp_status answer_from_shortest_paths(problem_t *problem, answer_t *answer, mssp_error *err) {
    mssp_strategy *profile = NULL;
    evaluation_t found;
    TRY(baseline_profile(problem, SHORTEST_PATH, &profile, err));
    answer_replace(problem, answer, profile, (mssp_interval){0, INFINITY});
    TRY(evaluate_profile(problem, profile, &found, err));
    answer->value = found.value;
    return MSSP_OK;
}
