#include "solve/rounded.h"

#include "model/durations.h"
#include "multiagent/baseline.h"
#include "multiagent/value/rounded.h"
#include "solve/dispatch.h"
#include "support/number.h"

/* The part of a time limit that the search for a profile gets. The rest is for the bound. */
static const double SEARCH_SHARE = 0.5;

mssp_status require_resolution(const mssp_instance *instance, const char *what, mssp_error *err) {
    const durations_t *durations = instance_durations(instance);
    if (!durations || durations->resolution || durations->error <= NEGLIGIBLE_ROUNDING) {
        return MSSP_OK;
    }
    char tick[NUMBER_TEXT_SIZE];
    number_format(durations->tick_length, tick);
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "these durations have no common tick that is coarse enough, and %s can only speak "
                "of rounded ones. Choose a resolution to round them to, such as --resolution %s",
                what, tick);
}

/* The expected time of one agent is linear in the durations, so the own optimum can use true ones.
 */
static mssp_status solve_alone(problem_t *problem, answer_t *answer, mssp_error *err) {
    const durations_t *durations = instance_durations(problem->instance);
    mssp_instance *instance = NULL;
    problem_t exact = {0};
    TRY(instance_with_rounding(problem->instance, durations->reward, durations->tick,
                               ROUND_NEAREST_WITH_COSTS, &instance, err));
    mssp_status status =
        problem_build_within(&exact, instance, problem->options, &problem->budget, err);
    if (status == MSSP_OK) {
        status = answer_from_baseline(&exact, answer, err);
    }
    budget_absorb(&problem->budget, &exact.budget);
    problem_free(&exact);
    mssp_instance_free(instance);
    return status;
}

/* With shorter moves every plan arrives sooner, so bounds on the rounded-down instance hold for the
 * true one. For coordinated agents only the floor does: they would see outcomes in another order.
 */
static mssp_status bound_rounded_down(problem_t *problem, answer_t *answer, mssp_error *err) {
    const durations_t *durations = instance_durations(problem->instance);
    mssp_options options = *problem->options;
    bool proves = options.solver == SOLVER_RESPONSE || options.solver == SOLVER_EXHAUSTIVE;
    options.solver = proves ? options.solver : SOLVER_LP;
    options.start = NULL;
    mssp_instance *instance = NULL;
    problem_t shorter = {0};
    answer_t found = {0};
    TRY(instance_with_rounding(problem->instance, durations->reward, durations->tick, ROUND_DOWN,
                               &instance, err));
    mssp_status status = problem_build_within(&shorter, instance, &options, &problem->budget, err);
    if (status == MSSP_OK) {
        status = run_solver(&shorter, &found, err);
    }
    answer->lower_bound = found.lower_bound;
    answer->coordinated_bound = found.floors.bound;
    answer->work += found.work;
    budget_absorb(&problem->budget, &shorter.budget);
    mssp_strategy_free(found.strategy);
    problem_free(&shorter);
    mssp_instance_free(instance);
    return status;
}

/* No move is shorter than its rounded twin by more than the error, so the rounded floor gives a
 * bound at no cost. It stands in where a stop leaves no time for a better one. */
static mssp_status bound_truly(problem_t *problem, answer_t *answer, mssp_error *err) {
    answer->lower_bound = answer->coordinated_bound = 0;
    if (!must_hurry(problem, answer->baseline.work)) {
        TRY(bound_rounded_down(problem, answer, err));
    }
    if (problem->budget.stopped != RUNNING) {
        double scaled = answer->floors.bound / (1 + instance_durations(problem->instance)->error);
        answer->lower_bound = most(answer->lower_bound, scaled);
        answer->coordinated_bound = most(answer->coordinated_bound, scaled);
    }
    return MSSP_OK;
}

/* Keeps `strategy` if it is truly better, which rounding may have hidden. Takes its reference. */
static mssp_status compare_truly(problem_t *problem, answer_t *answer, mssp_strategy *strategy,
                                 bool may_replace, mssp_interval *value, mssp_error *err) {
    mssp_status status = evaluate_unrounded(problem, strategy, value, err);
    if (status == MSSP_OK && may_replace && is_improvement(value->upper, answer->value.upper)) {
        answer_replace(problem, answer, strategy, *value);
    } else {
        mssp_strategy_free(strategy);
    }
    return status;
}

static mssp_status value_truly(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_options *options = problem->options;
    bool keeps_baseline = options->solver != SOLVER_SP &&
                          (options->solver != SOLVER_AUTOHIT || options->init == INIT_LP);
    mssp_strategy *baseline = NULL;
    mssp_interval value;
    mssp_interval known = widen_by_rounding(instance_durations(problem->instance), answer->value);
    TRY(evaluate_unrounded(problem, answer->strategy, &answer->value, err));
    /* After a stop, a second evaluation may not get as far as the solver's did. */
    if (problem->budget.stopped != RUNNING && known.upper < answer->value.upper) {
        answer->value = known;
    }
    if (must_hurry(problem, answer->baseline.work)) {
        answer->baseline.value =
            widen_by_rounding(instance_durations(problem->instance), answer->baseline.value);
    } else {
        TRY(baseline_profile(problem, OWN_OPTIMUM, &baseline, err));
        TRY(compare_truly(problem, answer, baseline, keeps_baseline, &answer->baseline.value, err));
    }
    return options->start ? compare_truly(problem, answer, mssp_strategy_retain(options->start),
                                          true, &value, err)
                          : MSSP_OK;
}

static mssp_status bound_alone(problem_t *problem, answer_t *answer, mssp_error *err) {
    answer_t own = {0};
    mssp_status status = solve_alone(problem, &own, err);
    answer->lower_bound = answer->coordinated_bound = own.lower_bound;
    mssp_strategy_free(own.strategy);
    return status;
}

static mssp_status solve_autonomous(problem_t *problem, answer_t *answer, mssp_error *err) {
    budget_t *budget = &problem->budget;
    budget->limits.seconds *= SEARCH_SHARE;
    TRY(run_solver(problem, answer, err));
    budget->limits.seconds /= SEARCH_SHARE;
    if (isinf(answer->coordinated_bound)) {
        return MSSP_OK;
    }
    double rounded_gap = answer->value.upper - answer->lower_bound;
    stop_reason_t first_stop = budget->stopped;
    budget->stopped = first_stop == STOPPED_BY_MONITOR ? first_stop : RUNNING;
    TRY(value_truly(problem, answer, err));
    TRY((problem->agents == 1 ? bound_alone : bound_truly)(problem, answer, err));
    budget_stop(budget, first_stop);
    double added = answer->value.upper - answer->lower_bound - rounded_gap;
    answer->rounding = added > 0 && problem->agents > 1 ? added : 0;
    answer->durations = problem->agents > 1 ? TRUE_DURATIONS_BRACKETED : TRUE_DURATIONS;
    return MSSP_OK;
}

/* The rounded model's answer is the true one's, up to that share. */
static void allow_for_noise(const durations_t *durations, answer_t *answer) {
    answer->value = widen_by_rounding(durations, answer->value);
    answer->lower_bound /= 1 + durations->error;
    answer->coordinated_bound /= 1 + durations->error;
}

mssp_status solve_rounded(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, answer_t *answer, mssp_error *err) {
    const durations_t *durations = instance_durations(instance);
    bool is_alone = mssp_instance_agents(instance) == 1;
    bool coordinates =
        !is_alone && (options->solver == SOLVER_COORHIT || options->solver == SOLVER_COORHIT_LP);
    if (coordinates || options->exact) {
        TRY(require_resolution(instance, coordinates ? "a coordinated solver" : "an exact answer",
                               err));
        answer->durations = ROUNDED_DURATIONS;
        TRY(problem_build(problem, instance, options, err));
        return run_solver(problem, answer, err);
    }
    TRY(problem_build(problem, instance, options, err));
    if (is_alone && options->solver != SOLVER_SP && options->solver != SOLVER_AUTOHIT) {
        return solve_alone(problem, answer, err);
    }
    if (durations->error > NEGLIGIBLE_ROUNDING) {
        return solve_autonomous(problem, answer, err);
    }
    TRY(run_solver(problem, answer, err));
    allow_for_noise(durations, answer);
    return MSSP_OK;
}
