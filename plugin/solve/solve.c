/* The entry point of a solve. */
#include <mssp/solve.h>
#include <stdlib.h>
#include <string.h>

#include "solve/deadline/question.h"
#include "solve/deadline/solve.h"
#include "solve/dispatch.h"
#include "solve/reduction/solve.h"
#include "solve/result.h"
#include "solve/rounded.h"
#include "solve/simplify.h"
#include "solve/start.h"

/* Nobody has to move, so any strategy will do. */
static mssp_status answer_zero(const mssp_instance *instance, answer_t *answer, mssp_error *err) {
    static const mdp_t nowhere = {0};
    mssp_plan plan = {0};
    uint32_t index = 0;
    TRY(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance),
                          &answer->strategy, err));
    TRY(add_mdp_rule(answer->strategy, &nowhere, NULL, &plan.rule, err));
    return mssp_strategy_add_plan(answer->strategy, &plan, &index, err);
}

static mssp_status find_answer(problem_t *problem, const mssp_instance *instance,
                               const mssp_options *options, answer_t *answer, mssp_error *err) {
    TRY(check_start(instance, options, err));
    if (someone_starts_on_target(instance)) {
        *problem = (problem_t){.instance = instance,
                               .options = options,
                               .budget = budget_start(options_limits(options))};
        answer->is_exactly_optimal = true;
        answer->chance = answer->baseline_chance = 1;
        answer->exact = options->exact ? strdup("0") : NULL;
        return options->exact && !answer->exact ? FAIL_MEMORY(err)
                                                : answer_zero(instance, answer, err);
    }
    if (asks_chance(instance)) {
        return solve_for_chance(problem, instance, options, answer, err);
    }
    if (mssp_instance_is_rounded(instance)) {
        return solve_rounded(problem, instance, options, answer, err);
    }
    TRY(problem_build(problem, instance, options, err));
    return run_solver(problem, answer, err);
}

static void keep_below(double ceiling, const mssp_instance *instance, answer_t *answer) {
    double tick = mssp_instance_tick(instance), ticks = ceiling / tick;
    ticks = ticks * tick > ceiling ? nextafter(ticks, 0) : ticks;
    if (answer->value.upper > ticks) {
        answer->rounding = most(0, answer->rounding - (answer->value.upper - ticks));
        answer->value = (mssp_interval){least(answer->value.lower, ticks), ticks};
    }
    answer->baseline.value.upper = least(answer->baseline.value.upper, ticks);
}

static mssp_status solve_plain(const mssp_instance *instance, double ceiling,
                               const mssp_options *options, mssp_result **out, mssp_error *err) {
    problem_t problem = {0};
    answer_t answer = {0};
    *out = NULL;
    mssp_options solving = options_before_simplifying(options);
    mssp_status status = find_answer(&problem, instance, &solving, &answer, err);
    if (status == MSSP_OK) {
        status = simplify_answer(&problem, options, &answer, err);
    }
    if (status == MSSP_OK && isinf(answer.coordinated_bound)) {
        status = add_chance_of_arriving(&problem, &answer, err);
    }
    if (status == MSSP_OK) {
        keep_below(ceiling, instance, &answer);
        status = publish_result(&problem, &answer, out, err);
    }
    mssp_strategy_free(answer.strategy);
    free(answer.exact);
    problem_free(&problem);
    return status;
}

mssp_status mssp_solve(const mssp_instance *instance, const mssp_options *options,
                       mssp_result **out, mssp_error *err) {
    mssp_options defaults = options_defaults();
    return solve_reduced(instance, options ? options : &defaults, solve_plain, out, err);
}
