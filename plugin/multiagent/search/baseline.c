#include "multiagent/search/baseline.h"

#include "model/durations.h"
#include "objective/tail.h"

static mssp_status assign_rules(const problem_t *problem, uint32_t *const *rules,
                                mssp_strategy *profile, mssp_error *err) {
    for (uint32_t t = 0, index = 0; t < problem->team_count; t++) {
        const team_t *team = &problem->teams[t];
        mssp_plan plan = {0};
        TRY(add_mdp_rule(profile, &team->mdp, rules ? rules[t] : team->optimum.rule, &plan.rule,
                         err));
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        TRY(mssp_strategy_assign(profile, agent, mssp_instance_team(problem->instance, agent),
                                 err));
    }
    return MSSP_OK;
}

mssp_status profile_of_rules(const problem_t *problem, uint32_t *const *rules, mssp_strategy **out,
                             mssp_error *err) {
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, out, err));
    return strategy_drop_unless(assign_rules(problem, rules, *out, err), out);
}

mssp_status baseline_profile(const problem_t *problem, baseline_kind_t kind, mssp_strategy **out,
                             mssp_error *err) {
    SCRATCH_POOL(scratch);
    uint32_t **rules =
        kind == SHORTEST_PATH ? POOL_NEW(&scratch, uint32_t *, problem->team_count) : NULL;
    for (uint32_t t = 0; rules && t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        rules[t] = POOL_NEW(&scratch, uint32_t, mdp->states);
        for (uint32_t s = 0; rules[t] && s < mdp->states; s++) {
            rules[t][s] = shortest_path_choice(mdp, s);
        }
    }
    return scratch.failed ? FAIL_MEMORY(err) : profile_of_rules(problem, rules, out, err);
}

bool has_unvalued_team(const problem_t *problem) {
    for (uint32_t t = 0; t < problem->team_count; t++) {
        if (problem->teams[t].optimum.is_unvalued) {
            return true;
        }
    }
    return false;
}

/* At least the baseline's value, from the agents' own expected times alone. It is infinite exactly
 * if the optimum is, and DBL_MAX if it is unknown. */
static double wait_from_start(const problem_t *problem) {
    waits_t waits = waits_start(problem->objective.quorum);
    for (const group_t *group = problem->groups; group < problem->groups + problem->group_count;
         group++) {
        waits_add(&waits, group->team, problem->teams[group->team].optimum.value[group->start],
                  group->count);
    }
    return waits_joint(&waits);
}

static void bound_by_own_optimum(const problem_t *problem, evaluation_t *baseline, bound_t *bound) {
    const optimum_t *optimum = &problem->teams->optimum;
    baseline->value = (mssp_interval){optimum->value[0] * optimum->accuracy, optimum->value[0]};
    *bound = (bound_t){optimum_lower_bound(optimum, 0), .argument = BY_OWN_OPTIMUM};
    for (uint32_t s = 0; s < problem->teams->mdp.states; s++) {
        bound_add_numbers(bound, &(double){optimum_lower_bound(optimum, s)}, 1);
    }
}

bound_t bound_of_floor(const problem_t *problem, const floors_t *floors) {
    bound_t bound = {floors->bound, MSSP_SCOPE_ALL,
                     someone_has_a_choice(problem) ? BY_FLOOR : BY_ONLY_STRATEGY,
                     .window = {0, floors->horizon}};
    bound_add_numbers(&bound, &floors->loss, floors->loss < 1);
    return bound;
}

mssp_status answer_from_baseline(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(baseline_profile(problem, OWN_OPTIMUM, &answer->strategy, err));
    evaluation_t *baseline = &answer->baseline;
    double wait = wait_from_start(problem), at_most = wait < DBL_MAX ? wait : INFINITY;
    bound_t bound = {INFINITY, .argument = BY_FLOOR};
    if (isinf(wait)) {
        baseline->value = (mssp_interval){INFINITY, INFINITY};
    } else if (has_unvalued_team(problem)) {
        /* Distances count ticks, of which a move with a true cost may take a little less. */
        const durations_t *durations = instance_durations(problem->instance);
        answer->floors.bound = durations && durations->costs ? 0 : earliest_arrival(problem);
        bound = (bound_t){answer->floors.bound, .argument = BY_DISTANCE};
        baseline->value = (mssp_interval){bound.value, at_most};
    } else if (is_linear_in_durations(problem->instance)) {
        bound_by_own_optimum(problem, baseline, &bound);
    } else {
        TRY(evaluate_profile(problem, answer->strategy, baseline, err));
        baseline->value.upper =
            MIN(baseline->value.upper, problem_is_stopped(problem) ? at_most : INFINITY);
        bool will_reply = problem->options->solver == SOLVER_RESPONSE;
        TRY(find_floor(problem, baseline, will_reply ? &answer->corridors.memory : NULL,
                       &answer->floors, err));
        bound = bound_of_floor(problem, &answer->floors);
    }
    budget_progress(problem->budget)->value = (answer->value = baseline->value).upper;
    answer_raise_bound(problem, answer, &bound);
    return answer->floors.tables ? MSSP_OK : complete_floors(problem, answer, err);
}

/* Each bound so far is the floor's sum plus a gain from the times that it has, or is no higher than
 * the floor. So it rises by the terms that are added. */
mssp_status complete_floors(problem_t *problem, answer_t *answer, mssp_error *err) {
    double left_out = VISIBLE_TERM * (answer->baseline.horizon - answer->floors.horizon + 1.0);
    if (!answer->floors.is_cut || answer_is_optimal(problem, answer) ||
        problem_is_stopped(problem) ||
        answer->value.upper - answer_lower_bound(answer) > left_out) {
        return MSSP_OK;
    }
    floors_t longer;
    TRY(find_floor_curves(problem, horizon_past(&answer->baseline), &longer, err));
    if (problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    bound_t *gained = &answer->bounds[MSSP_SCOPE_AUTONOMOUS],
            floor = bound_of_floor(problem, &longer);
    gained->value += gained->value > 0 ? longer.bound - answer->floors.bound : 0;
    answer->floors = longer;
    answer_raise_bound(problem, answer, &floor);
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
