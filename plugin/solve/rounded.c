#include "solve/rounded.h"

#include <string.h>

#include "model/durations.h"
#include "multiagent/baseline.h"
#include "multiagent/value/profile.h"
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

/* The solver's profile comes first, then those that it must not truly lose to. */
typedef struct {
    valued_profile_t at[MAX_COMPARED_PROFILES];
    size_t count;
} rivals_t;

static bool is_same_strategy(const mssp_strategy *one, const mssp_strategy *other) {
    char hashes[2][MSSP_HASH_SIZE];
    strategy_hash(one, hashes[0]);
    strategy_hash(other, hashes[1]);
    return strcmp(hashes[0], hashes[1]) == 0;
}

/* The work of one evaluation decides how fine a grid is affordable. The answer's own work gives the
 * grid that mssp_evaluate() will use for it, and so the same value. That yields only to a baseline
 * that costs far more. */
static mssp_status measure_work(problem_t *problem, const answer_t *answer, size_t *work,
                                mssp_error *err) {
    enum { TOLERATED_EXCESS = 10 };
    evaluation_t own = answer->baseline;
    if (!must_hurry(problem, own.work)) {
        TRY(evaluate_profile(problem, answer->strategy, &own, err));
    }
    *work = more(own.work, answer->baseline.work / TOLERATED_EXCESS);
    return MSSP_OK;
}

/* Values the answer and the baseline with the true durations. Rounding may have hidden that the
 * baseline or the user's start is better, and then that becomes the answer. */
static mssp_status compare_unrounded(problem_t *problem, answer_t *answer,
                                     const mssp_strategy *baseline, mssp_error *err) {
    const mssp_options *options = problem->options;
    bool may_return_baseline = options->solver != SOLVER_SP &&
                               (options->solver != SOLVER_AUTOHIT || options->init == INIT_LP);
    rivals_t rivals = {{{answer->strategy, answer->value}}, .count = 1};
    if (!is_same_strategy(answer->strategy, baseline)) {
        rivals.at[rivals.count++] = (valued_profile_t){baseline, answer->baseline.value};
    }
    const valued_profile_t *valued_baseline = &rivals.at[rivals.count - 1];
    if (options->start) {
        evaluation_t start;
        TRY(evaluate_profile(problem, options->start, &start, err));
        rivals.at[rivals.count++] = (valued_profile_t){options->start, start.value};
    }
    size_t work = 0;
    TRY(measure_work(problem, answer, &work, err));
    TRY(unround_values(problem, rivals.at, rivals.count, work, err));
    valued_profile_t *best = rivals.at;
    for (valued_profile_t *rival = best + 1; rival < rivals.at + rivals.count; rival++) {
        bool is_eligible = rival != valued_baseline || may_return_baseline;
        best = is_eligible && is_improvement(rival->value.upper, best->value.upper) ? rival : best;
    }
    TRY(raise_unrounded_value(problem, best, work, err));
    answer->baseline.value = valued_baseline->value;
    answer_replace(problem, answer, mssp_strategy_retain(best->profile), best->value);
    return MSSP_OK;
}

static mssp_status value_truly(problem_t *problem, answer_t *answer, mssp_error *err) {
    mssp_strategy *baseline = NULL;
    TRY(baseline_profile(problem, OWN_OPTIMUM, &baseline, err));
    mssp_status status = compare_unrounded(problem, answer, baseline, err);
    mssp_strategy_free(baseline);
    return status;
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
    answer->baseline.value = widen_by_rounding(durations, answer->baseline.value);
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
