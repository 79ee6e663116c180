#include "solve/simplify.h"

#include <stdlib.h>
#include <string.h>

#include "model/question.h"
#include "multiagent/search/baseline.h"
#include "solve/autonomous.h"
#include "solve/true_value.h"
#include "solve/value.h"
#include "solvers/simplify/simplify.h"

/* In edges: about a millisecond without the option `simplify`, and some seconds with it. */
static const double WORK_BY_DEFAULT = 5e5, WORK_ON_REQUEST = 3e9;
enum { LEAST_TRIALS_BY_DEFAULT = 2, LEAST_TRIALS_ON_REQUEST = 48, MAX_TRIALS = 30000 };

/* After a stop, the default pass is made only if one trial is this quick. The answer is then the
 * best so far, which is not to lose a large epsilon that the search did not reach. */
static const double TRIAL_WORK_WHEN_STOPPED = 1e7, LOSS_WHEN_STOPPED = 1e-9;

typedef struct {
    problem_t *problem;
    bool means_true_durations, is_bracketed;
    evaluation_t original, accepted;
    double loss; /* as a share of the original value */
} judging_t;

/* Near a value of 1, a small share of it can be all of the chance of meeting a deadline. So that
 * chance may not fall by more than the same share. */
static mssp_status judge_by_value(void *context, const mssp_strategy *candidate, double share,
                                  bool *is_accepted, mssp_error *err) {
    judging_t *judging = context;
    evaluation_t found;
    double factor = 1 + share * judging->loss;
    mssp_status status = (judging->means_true_durations ? value_truly : value_in_ticks)(
        judging->problem, candidate, &found, err);
    *is_accepted = status == MSSP_OK &&
                   found.value.upper <= factor * judging->original.value.upper &&
                   factor * found.chance.lower >= judging->original.chance.lower;
    judging->accepted = *is_accepted ? found : judging->accepted;
    /* A candidate that cannot be valued is merely refused. */
    return status == MSSP_ERR_TOO_LARGE || status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

/* About what it takes to copy and to value the answer's strategy. */
static double trial_work(const judging_t *judging, const answer_t *answer) {
    const problem_t *problem = judging->problem;
    enum { PER_EDGE = 30, PER_DEPARTURE = 60, PER_CELL = 300, SLOW_TAIL = 1 << 24, FINER = 30 };
    strategy_size_t size = strategy_size(answer->strategy);
    double edges = mssp_instance_model(problem->instance)->edges;
    double pass = problem->objective.form != SUM_OF_TERMS ? edges * answer->baseline.horizon
                                                          : (double)answer->baseline.work;
    double work = size.plans * pass + PER_EDGE * edges + PER_DEPARTURE * (double)size.departures +
                  problem->agents * (1 + PER_CELL * (double)size.rows) +
                  (answer->baseline.slow ? SLOW_TAIL : 0);
    return judging->is_bracketed ? FINER * work : work;
}

static simplifier_t start_simplifier(judging_t *judging, const answer_t *answer, double work,
                                     double least_trials) {
    problem_t *problem = judging->problem;
    double trials = work / trial_work(judging, answer);

    judging->original = judging->accepted =
        (evaluation_t){answer->value, .chance.lower = answer->chance};
    return (simplifier_t){.problem = problem,
                          .strategy = mssp_strategy_retain(answer->strategy),
                          .judge = judge_by_value,
                          .context = judging,
                          .allowed_ticks = judging->loss * answer->value.upper,
                          .trials = (size_t)MIN(MAX(trials, least_trials), MAX_TRIALS),
                          .share = 1};
}

/* The highest value that keeps what the answer shows so far. */
static double highest_value_by_default(const problem_t *problem, const answer_t *answer) {
    const mssp_options *options = problem->options;
    double epsilon =
        problem_is_stopped(problem) ? MIN(options->epsilon, LOSS_WHEN_STOPPED) : options->epsilon;
    double value = answer->value.upper, factor = 1 + target_gap(epsilon);
    double highest =
        factor * (answer_is_optimal(problem, answer) ? answer_lower_bound(answer) : value);

    double threshold = options->threshold / mssp_instance_tick(problem->instance);
    highest = value <= threshold ? MIN(highest, threshold * (1 - 2 * VERDICT_MARGIN)) : highest;
    highest = answer->rival_value > 0 ? MIN(highest, answer->rival_value) : highest;
    return MIN(highest, answer->baseline.value.upper);
}

/* A stopped solve still gets this, if it is quick. */
mssp_status drop_negligible_departures(problem_t *problem, answer_t *answer, mssp_error *err) {
    judging_t judging = {
        problem, .loss = highest_value_by_default(problem, answer) / answer->value.upper - 1};
    if (strategy_size(answer->strategy).departures == 0 || !(judging.loss > 0) ||
        (problem_is_stopped(problem) && trial_work(&judging, answer) > TRIAL_WORK_WHEN_STOPPED)) {
        return MSSP_OK;
    }

    simplifier_t simplifier = start_simplifier(
        &judging, answer, WORK_BY_DEFAULT * problem->options->effort, LEAST_TRIALS_BY_DEFAULT);
    mssp_status status = drop_unlikely_departures(&simplifier, err);
    answer_replace(problem, answer, simplifier.strategy, judging.accepted.value);
    return status;
}

/* A profile is simpler than any table. */
static mssp_status offer_autonomous_profile(simplifier_t *simplifier, mssp_error *err) {
    CLOSED_BY(answer_free) answer_t autonomous = {0};
    bool is_accepted = false;
    TRY(answer_from_baseline(simplifier->problem, &autonomous, err));
    TRY(find_autonomous_profile(simplifier->problem, &autonomous, err));
    return simplifier_offer(simplifier, mssp_strategy_retain(autonomous.strategy), &is_accepted,
                            err);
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
    if (mssp_strategy_table(simplifier->strategy)) {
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
    free(before);
    return status;
}

mssp_status simplify_answer(problem_t *problem, answer_t *answer, history_t *history,
                            mssp_error *err) {
    if (problem->options->simplify == 0 || !problem->teams || isinf(answer->value.upper) ||
        is_simplest(problem, answer->strategy) || history->stopped == STOPPED_BY_MONITOR) {
        return MSSP_OK;
    }
    budget_progress(problem->budget)->phase = "simplify";
    judging_t judging = {problem, history->treatment != SPEAK_OF_ROUNDED,
                         history->treatment == BRACKET, .loss = problem->options->simplify};
    simplifier_t simplifier =
        start_simplifier(&judging, answer, WORK_ON_REQUEST, LEAST_TRIALS_ON_REQUEST);
    mssp_status status = search(&simplifier, err);
    if (status == MSSP_OK && mssp_instance_is_rounded(problem->instance)) {
        status = keep_coordinated(answer->strategy, simplifier.strategy, err);
    }
    bool has_changed = simplifier.strategy != answer->strategy;
    history->size_before_simplifying = strategy_size(answer->strategy);
    history->value_before_simplifying = answer->value.upper;
    answer->chance = judging.accepted.chance.lower;
    answer_replace(problem, answer, simplifier.strategy, judging.accepted.value);
    return status == MSSP_OK && has_changed ? renew_exact_value(problem, answer, err) : status;
}
