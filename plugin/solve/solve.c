/* Runs the chosen solver from the baseline, and turns its answer into a result. */
#include <mssp/solve.h>
#include <stdlib.h>
#include <string.h>

#include "autohit/autohit.h"
#include "coorhit/coorhit.h"
#include "exact/optimise.h"
#include "exact/value.h"
#include "exhaustive/exhaustive.h"
#include "response/response.h"
#include "single/baseline.h"
#include "solve/start.h"

static mssp_status run_solver(problem *task, answer *best, mssp_error *err) {
    TRY(solve_lp(task, best, err));
    if (isinf(best->coordinated_bound)) {
        return MSSP_OK;
    }
    TRY(offer_start(task, best, err));
    task->limits.progress.phase = mssp_options_solver(task->options);
    switch (task->options->solver) {
    case SOLVER_LP:
        return MSSP_OK;
    case SOLVER_SP:
        return solve_sp(task, best, err);
    case SOLVER_RESPONSE:
        return solve_response(task, best, err);
    case SOLVER_AUTOHIT:
        return solve_autohit(task, best, err);
    case SOLVER_COORHIT:
        return solve_coorhit(task, best, err);
    case SOLVER_COORHIT_LP:
        return solve_coorhit_lp(task, best, err);
    default:
        return solve_exhaustive(task, best, err);
    }
}

static mssp_status value_exactly(problem *task, answer *best, mssp_error *err) {
    mpq_t value;
    mpq_init(value);
    bool finite = false;
    mssp_status status = exact_value_alone(task, best->strategy, value, &finite, err);
    if (status == MSSP_OK && finite) {
        status = answer_set_exact(task, best, value, false, err);
    }
    mpq_clear(value);
    return status;
}

/* A solver that promises the coordinated optimum finds it exactly. Others have their profile
 * valued. */
static mssp_status finish_exactly(problem *task, answer *best, mssp_error *err) {
    unsigned solver = task->options->solver;
    if (best->exact || isinf(best->coordinated_bound) || task->limits.stopped != RUNNING) {
        return MSSP_OK;
    }
    bool optimises = solver == SOLVER_COORHIT || solver == SOLVER_COORHIT_LP ||
                     (task->agents == 1 && solver != SOLVER_SP && solver != SOLVER_AUTOHIT);
    return optimises ? optimise_exactly(task, best, err) : value_exactly(task, best, err);
}

/* Nobody has to move, so any strategy will do. */
static mssp_status answer_zero(const mssp_instance *instance, answer *best, mssp_error *err) {
    static const arena nowhere = {0};
    mssp_plan plan = {0};
    uint32_t index = 0;
    TRY(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance),
                          &best->strategy, err));
    TRY(add_arena_rule(best->strategy, &nowhere, NULL, &plan.rule, err));
    return mssp_strategy_add_plan(best->strategy, &plan, &index, err);
}

static mssp_outcome outcome_of(const problem *task, const answer *best) {
    if (isinf(best->coordinated_bound)) {
        return MSSP_INFINITE;
    }
    if (task->limits.stopped != RUNNING) {
        return MSSP_LIMIT;
    }
    bool is_optimal =
        task->options->exact ? best->is_exactly_optimal : answer_is_optimal(task, best);
    return is_optimal ? MSSP_OPTIMAL : MSSP_FEASIBLE;
}

static const char *note_for(const problem *task, const answer *best) {
    if (isinf(best->coordinated_bound)) {
        return "no agent can reach its targets with probability 1, whatever it does";
    }
    switch (task->limits.stopped) {
    case STOPPED_BY_TIME:
        return "the time limit was reached";
    case STOPPED_BY_MONITOR:
        return "the solver was interrupted";
    case STOPPED_BY_MEMORY:
        return "the memory limit was reached: raise it, accept a larger epsilon, use fewer agents, "
               "or use the solver response";
    default:
        break;
    }
    if (isinf(best->value.lower)) {
        return "under this strategy no agent arrives with probability 1, but a finite one exists";
    }
    if (best->value.upper > best->value.lower * (1 + task->options->epsilon)) {
        return "the model mixes too slowly to value this strategy fully, so the value is an upper "
               "bound on it";
    }
    return NULL;
}

static mssp_status publish(const problem *task, answer *best, mssp_result **out, mssp_error *err) {
    const char *note = note_for(task, best);
    mssp_result *result = calloc(1, sizeof *result);
    char *copy = note ? strdup(note) : NULL;
    if (!result || (note && !copy)) {
        free(result);
        free(copy);
        return FAIL_MEMORY(err);
    }
    /* Bounds that meet may cross by rounding. */
    double value = best->value.upper;
    *result = (mssp_result){
        .outcome = outcome_of(task, best),
        .value = value,
        .value_lower = least(value, most(best->value.lower, best->coordinated_bound)),
        .lower_bound = least(value, best->lower_bound),
        .coordinated_bound = least(value, best->coordinated_bound),
        .baseline = best->baseline.value.upper,
        .seconds = budget_seconds(&task->limits),
        .work = best->work,
        .exact = best->exact,
        .note = copy,
        .strategy = best->strategy,
    };
    *best = (answer){0};
    *out = result;
    return MSSP_OK;
}

static mssp_status find_answer(problem *task, const mssp_instance *instance,
                               const mssp_options *options, answer *best, mssp_error *err) {
    TRY(check_start(instance, options, err));
    if (someone_starts_on_target(instance)) {
        *task = (problem){.options = options, .limits = budget_start(options)};
        best->is_exactly_optimal = true;
        best->exact = options->exact ? strdup("0") : NULL;
        return options->exact && !best->exact ? FAIL_MEMORY(err) : answer_zero(instance, best, err);
    }
    TRY(problem_build(task, instance, options, err));
    TRY(run_solver(task, best, err));
    return options->exact ? finish_exactly(task, best, err) : MSSP_OK;
}

mssp_status mssp_solve(const mssp_instance *instance, const mssp_options *options,
                       mssp_result **out, mssp_error *err) {
    mssp_options defaults = options_defaults();
    problem task = {0};
    answer best = {0};
    *out = NULL;
    mssp_status status = find_answer(&task, instance, options ? options : &defaults, &best, err);
    if (status == MSSP_OK) {
        status = publish(&task, &best, out, err);
    }
    mssp_strategy_free(best.strategy);
    free(best.exact);
    problem_free(&task);
    return status;
}
