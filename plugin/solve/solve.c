/* Runs the chosen solver from the baseline. */
#include <mssp/solve.h>
#include <stdlib.h>
#include <string.h>

#include "multiagent/baseline.h"
#include "multiagent/value/exact.h"
#include "solve/autonomous.h"
#include "solve/coordinated.h"
#include "solve/result.h"
#include "solve/start.h"
#include "solvers/autohit/autohit.h"
#include "solvers/exact/optimise.h"
#include "solvers/exhaustive/exhaustive.h"
#include "solvers/product/linear.h"

static mssp_status run_solver(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(answer_from_baseline(problem, answer, err));
    if (isinf(answer->coordinated_bound)) {
        return MSSP_OK;
    }
    TRY(offer_start(problem, answer, err));
    problem->budget.progress.phase = mssp_options_solver(problem->options);
    switch (problem->options->solver) {
    case SOLVER_LP:
        return MSSP_OK;
    case SOLVER_SP:
        return answer_from_shortest_paths(problem, answer, err);
    case SOLVER_RESPONSE:
        return solve_response(problem, answer, err);
    case SOLVER_AUTOHIT:
        return solve_autohit(problem, answer, err);
    case SOLVER_COORHIT:
        return solve_coorhit(problem, answer, err);
    case SOLVER_COORHIT_LP:
        return solve_coorhit_lp(problem, answer, err);
    default:
        return solve_exhaustive(problem, answer, err);
    }
}

static mssp_status value_exactly(problem_t *problem, answer_t *answer, mssp_error *err) {
    mpq_t value;
    mpq_init(value);
    bool finite = false;
    mssp_status status = exact_value_alone(problem, answer->strategy, value, &finite, err);
    if (status == MSSP_OK && finite) {
        status = answer_set_exact(problem, answer, value, false, err);
    }
    mpq_clear(value);
    return status;
}

/* A solver that promises the coordinated optimum finds it exactly. Others have their profile
 * valued. */
static mssp_status finish_exactly(problem_t *problem, answer_t *answer, mssp_error *err) {
    unsigned solver = problem->options->solver;
    if (answer->exact || isinf(answer->coordinated_bound) || problem->budget.stopped != RUNNING) {
        return MSSP_OK;
    }
    bool optimises = solver == SOLVER_COORHIT || solver == SOLVER_COORHIT_LP ||
                     (problem->agents == 1 && solver != SOLVER_SP && solver != SOLVER_AUTOHIT);
    return optimises ? optimise_exactly(problem, answer, err) : value_exactly(problem, answer, err);
}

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
        answer->exact = options->exact ? strdup("0") : NULL;
        return options->exact && !answer->exact ? FAIL_MEMORY(err)
                                                : answer_zero(instance, answer, err);
    }
    TRY(problem_build(problem, instance, options, err));
    TRY(run_solver(problem, answer, err));
    return options->exact ? finish_exactly(problem, answer, err) : MSSP_OK;
}

mssp_status mssp_solve(const mssp_instance *instance, const mssp_options *options,
                       mssp_result **out, mssp_error *err) {
    mssp_options defaults = options_defaults();
    problem_t problem = {0};
    answer_t answer = {0};
    *out = NULL;
    mssp_status status =
        find_answer(&problem, instance, options ? options : &defaults, &answer, err);
    if (status == MSSP_OK) {
        status = publish_result(&problem, &answer, out, err);
    }
    mssp_strategy_free(answer.strategy);
    free(answer.exact);
    problem_free(&problem);
    return status;
}
