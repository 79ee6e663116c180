#include "solve/simplify.h"

#include <stdlib.h>
#include <string.h>

#include "model/durations.h"
#include "model/question.h"
#include "model/strategy.h"
#include "multiagent/baseline.h"
#include "multiagent/value/rounded.h"
#include "multiagent/value/strategy.h"
#include "solve/autonomous.h"
#include "solve/deadline/question.h"
#include "solve/deadline/value.h"
#include "solve/exact_value.h"
#include "solvers/simplify/simplify.h"

/* The part of a time limit that the solver gets if its strategy is to be simplified. */
static const double SOLVING_SHARE = 0.75;

/* In edges: about a millisecond without the option `simplify`, and some seconds with it. */
static const double WORK_BY_DEFAULT = 5e5, WORK_ON_REQUEST = 3e9;
enum { LEAST_TRIALS_BY_DEFAULT = 2, LEAST_TRIALS_ON_REQUEST = 48, MAX_TRIALS = 30000 };

/* After a stop, the default pass is made only if one trial is this quick. */
static const double TRIAL_WORK_WHEN_STOPPED = 1e7;

typedef struct {
    problem_t *problem;
    bool means_true_durations;
    valuation_t original, accepted;
    double loss; /* as a share of the original value */
} judging_t;

static mssp_status value_candidate(const judging_t *judging, const mssp_strategy *candidate,
                                   valuation_t *out, mssp_error *err) {
    problem_t *problem = judging->problem;
    *out = (valuation_t){.chance = {NAN, NAN}};
    if (asks_chance(problem->instance)) {
        return value_for_chance(problem, candidate,
                                judging->means_true_durations ? OF_TRUE_MODEL : OF_ROUNDED_MODEL,
                                out, err);
    }
    return (judging->means_true_durations ? evaluate_unrounded : evaluate_strategy)(
        problem, candidate, &out->value, err);
}

/* Near a value of 1, a small share of it can be all of the chance of meeting a deadline. So that
 * chance may not fall by more than the same share. */
static mssp_status judge_by_value(void *context, const mssp_strategy *candidate, double share,
                                  bool *is_accepted, mssp_error *err) {
    judging_t *judging = context;
    valuation_t found;
    double factor = 1 + share * judging->loss;
    mssp_status status = value_candidate(judging, candidate, &found, err);
    *is_accepted = status == MSSP_OK &&
                   found.value.upper <= factor * judging->original.value.upper &&
                   !(factor * found.chance.lower < judging->original.chance.lower);
    judging->accepted = *is_accepted ? found : judging->accepted;
    /* A candidate that cannot be valued is merely refused. */
    return status == MSSP_ERR_TOO_LARGE || status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

/* About what it takes to copy and to value the answer's strategy. */
static double trial_work(const problem_t *problem, const answer_t *answer) {
    enum { PER_EDGE = 30, PER_DEPARTURE = 60, PER_CELL = 300, SLOW_TAIL = 1 << 24, FINER = 30 };
    strategy_size_t size = strategy_size(answer->strategy);
    double edges = mssp_instance_model(problem->instance)->edges;
    double pass = asks_chance(problem->instance) ? edges * answer->baseline.horizon
                                                 : (double)answer->baseline.work;
    double work = size.plans * pass + PER_EDGE * edges + PER_DEPARTURE * (double)size.departures +
                  problem->agents * (1 + PER_CELL * (double)size.rows) +
                  (answer->baseline.slow ? SLOW_TAIL : 0);
    return answer->durations == TRUE_DURATIONS_BRACKETED ? FINER * work : work;
}

static simplifier_t start_simplifier(judging_t *judging, const answer_t *answer, double work,
                                     double least_trials) {
    problem_t *problem = judging->problem;
    double trials = work / trial_work(problem, answer);
    double chance = asks_deadline(problem->instance) ? answer->chance : NAN;
    judging->original = judging->accepted = (valuation_t){answer->value, {chance, chance}};
    return (simplifier_t){.problem = problem,
                          .strategy = mssp_strategy_retain(answer->strategy),
                          .judge = judge_by_value,
                          .context = judging,
                          .allowed_ticks = judging->loss * answer->value.upper,
                          .trials = (size_t)least(most(trials, least_trials), MAX_TRIALS),
                          .share = 1};
}

/* The highest value that keeps what the answer shows so far. */
static double highest_value_by_default(const problem_t *problem, const answer_t *answer) {
    const mssp_options *options = problem->options;
    double value = answer->value.upper, factor = 1 + target_gap(options->epsilon);
    double highest = factor * (answer_is_optimal(problem, answer) ? answer->lower_bound : value);
    double threshold = options->threshold / mssp_instance_tick(problem->instance);
    highest = value <= threshold ? least(highest, threshold * (1 - 2 * VERDICT_MARGIN)) : highest;
    highest = answer->promised > 0 ? least(highest, answer->promised) : highest;
    return least(highest, answer->baseline.value.upper);
}

mssp_status drop_negligible_departures(problem_t *problem, answer_t *answer, mssp_error *err) {
    budget_t *budget = &problem->budget, before = *budget;
    judging_t judging = {
        problem, .loss = highest_value_by_default(problem, answer) / answer->value.upper - 1};
    if (strategy_size(answer->strategy).departures == 0 || !(judging.loss > 0) ||
        (budget->stopped != RUNNING && trial_work(problem, answer) > TRIAL_WORK_WHEN_STOPPED)) {
        return MSSP_OK;
    }
    if (before.stopped != RUNNING) {
        *budget = budget_start((limits_t){.megabytes = before.limits.megabytes, .threads = 1});
    }
    simplifier_t simplifier = start_simplifier(
        &judging, answer, WORK_BY_DEFAULT * problem->options->effort, LEAST_TRIALS_BY_DEFAULT);
    mssp_status status = drop_unlikely_departures(&simplifier, err);
    *budget = before.stopped != RUNNING ? before : *budget;
    answer_replace(problem, answer, simplifier.strategy, judging.accepted.value);
    return status;
}

mssp_options options_before_simplifying(const mssp_options *options) {
    mssp_options shorter = *options;
    shorter.time_limit *= options->simplify > 0 ? SOLVING_SHARE : 1;
    return shorter;
}

/* A profile is simpler than any table. */
static mssp_status offer_autonomous_profile(simplifier_t *simplifier, mssp_error *err) {
    answer_t autonomous = {0};
    bool is_accepted = false;
    mssp_status status = answer_from_baseline(simplifier->problem, &autonomous, err);
    if (status == MSSP_OK) {
        status = find_autonomous_profile(simplifier->problem, &autonomous, err);
    }
    if (status != MSSP_OK) {
        mssp_strategy_free(autonomous.strategy);
        return status;
    }
    return simplifier_offer(simplifier, autonomous.strategy, &is_accepted, err);
}

/* The baseline is tried first, since nothing is simpler. */
static mssp_status search(simplifier_t *simplifier, mssp_error *err) {
    mssp_strategy *baseline = NULL;
    bool is_accepted = false;
    TRY(baseline_profile(simplifier->problem, OWN_OPTIMUM, &baseline, err));
    TRY(simplifier_offer(simplifier, baseline, &is_accepted, err));
    if (is_accepted) {
        return MSSP_OK;
    }
    if (mssp_strategy_table(simplifier->strategy) && !asks_chance(simplifier->problem->instance)) {
        TRY(offer_autonomous_profile(simplifier, err));
    }
    return simplify_strategy(simplifier, err);
}

static bool is_simplest(const problem_t *problem, const mssp_strategy *strategy) {
    strategy_size_t size = strategy_size(strategy);
    return size.plans + timer_count(strategy->model) <= problem->team_count &&
           size.departures == 0 && size.rows == 0 && size.randomised_plans == 0;
}

/* A coordinated answer speaks of the rounded durations, and a strategy is valued on those only if
 * it has a table. So it keeps one, without rows. */
static mssp_status keep_coordinated(const mssp_strategy *original, mssp_strategy *simpler,
                                    mssp_error *err) {
    mssp_table empty = {.teams = original->table.teams};
    return empty.teams && !simpler->table.teams ? mssp_strategy_set_table(simpler, &empty, err)
                                                : MSSP_OK;
}

/* A tie keeps an exact optimum one, which only the fractions can tell. */
static mssp_status renew_exact_value(problem_t *problem, answer_t *answer, mssp_error *err) {
    char *before = answer->exact;
    bool was_optimal = answer->is_exactly_optimal;
    answer->exact = NULL;
    answer->is_exactly_optimal = false;
    mssp_status status = before ? add_exact_value(problem, answer, err) : MSSP_OK;
    answer->is_exactly_optimal =
        was_optimal && before && answer->exact && strcmp(before, answer->exact) == 0;
    if (was_optimal && !answer->is_exactly_optimal) {
        answer->lower_bound = least(answer->lower_bound, answer->value.upper);
    }
    free(before);
    return status;
}

mssp_status simplify_answer(problem_t *problem, const mssp_options *options, answer_t *answer,
                            mssp_error *err) {
    budget_t *budget = &problem->budget;
    if (options->simplify == 0 || !problem->teams || isinf(answer->value.upper) ||
        is_simplest(problem, answer->strategy) || budget->stopped == STOPPED_BY_MONITOR) {
        return MSSP_OK;
    }
    stop_reason_t first_stop = budget->stopped;
    budget->stopped = RUNNING;
    budget->limits.seconds = options->time_limit;
    budget->progress.phase = "simplify";
    bool is_rounded = mssp_instance_is_rounded(problem->instance);
    judging_t judging = {problem, is_rounded && answer->durations != ROUNDED_DURATIONS,
                         .loss = options->simplify};
    simplifier_t simplifier =
        start_simplifier(&judging, answer, WORK_ON_REQUEST, LEAST_TRIALS_ON_REQUEST);
    mssp_status status = search(&simplifier, err);
    if (status == MSSP_OK && is_rounded) {
        status = keep_coordinated(answer->strategy, simplifier.strategy, err);
    }
    bool has_changed = simplifier.strategy != answer->strategy;
    answer->before_simplifying =
        (unsimplified_t){strategy_size(answer->strategy), answer->value.upper};
    answer->chance = has_changed && asks_deadline(problem->instance) ? judging.accepted.chance.lower
                                                                     : answer->chance;
    answer_replace(problem, answer, simplifier.strategy, judging.accepted.value);
    if (status == MSSP_OK && has_changed) {
        status = renew_exact_value(problem, answer, err);
    }
    budget_stop(budget, first_stop);
    return status;
}
