#include "solvers/deadline/deadline.h"

#include "multiagent/search/baseline.h"
#include "solvers/deadline/chances.h"
#include "solvers/deadline/confidence.h"
#include "solvers/deadline/ever.h"
#include "solvers/deadline/plan.h"
#include "solvers/deadline/value.h"

/* A pass of more work than this is preceded by shorter ones, in case their chance has converged.
 * Each is this many times shorter, so together they add little. */
enum { SHORT_PASS_WORK = 1 << 24, HORIZON_FACTOR = 8 };

static const double CONVERGED = 1e-12;

/* The chance that an infinite answer comes with is left out if it is known less well. */
static const double CHANCE_ACCURACY = 1e-6;

static bool is_long(const problem_t *problem, double ticks) {
    double work = 0, shorter = ticks / HORIZON_FACTOR;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        work += ticks * (problem->teams[t].mdp.edges + 20.0);
    }
    return work > SHORT_PASS_WORK && shorter > 2.0 * earliest_arrival(problem);
}

static mssp_status plan_for_ever(number_pool_t *owner, const problem_t *problem, bool exactly,
                                 planned_t *out, mssp_error *err) {
    ever_t ever;
    TRY(find_best_ever(owner, problem, exactly, &ever, err));
    *out = (planned_t){NULL, ever.value, ever.bound, ever.factors};
    return profile_of_rules(problem, ever.rules, &out->strategy, err);
}

/* A plan for an earlier deadline serves a later one, and the chance of ever arriving bounds both.
 */
static mssp_status plan_for_growing_horizons(number_pool_t *owner, const problem_t *problem,
                                             double ticks, planned_t *out, mssp_error *err) {
    ever_t ever;
    TRY(find_best_ever(owner, problem, false, &ever, err));
    out->bound = ever.bound;
    double stage = ticks;
    while (is_long(problem, stage)) {
        stage /= HORIZON_FACTOR;
    }
    while (horizon_fits(stage, 0, problem->budget)) {
        planned_t found;
        TRY(plan_for_horizon(owner, problem, (uint32_t)stage, false, &found, err));
        if (!found.strategy) {
            break;
        }
        mssp_strategy_free(out->strategy);
        *out = (planned_t){found.strategy, found.value, stage == ticks ? found.bound : ever.bound,
                           NULL};
        if (stage == ticks || chances_agree(found.bound, ever.value, CONVERGED)) {
            break;
        }
        stage *= HORIZON_FACTOR;
    }
    return MSSP_OK;
}

/* The bound holds even after a stop, and there may be a strategy then too. */
static mssp_status plan_for_deadline(number_pool_t *owner, const problem_t *problem, bool exactly,
                                     planned_t *out, mssp_error *err) {
    double ticks = problem->objective.deadline;
    if (isinf(ticks) || earliest_arrival(problem) == NONE) {
        return plan_for_ever(owner, problem, exactly, out, err);
    }
    if (!exactly && is_long(problem, ticks)) {
        return plan_for_growing_horizons(owner, problem, ticks, out, err);
    }
    return horizon_fits(ticks, 0, problem->budget)
               ? plan_for_horizon(owner, problem, (uint32_t)ticks, exactly, out, err)
               : MSSP_OK;
}

static void raise_to_floor(problem_t *problem, answer_t *answer, double value, double ticks) {
    uint32_t time = (uint32_t)MIN(ticks, MAX_TICKS);
    answer_raise_bound(problem, answer,
                       &(bound_t){value, .argument = BY_FLOOR, .window = {time, time}});
    answer->baseline.horizon = time;
    answer->work = isfinite(ticks) ? ticks : 0;
}

/* A tie goes to the baseline, which is simpler, unless rounded durations may hide a difference.
 * Near a value of 1 only the chances of arriving can tell two apart. */
static void offer(problem_t *problem, answer_t *answer, const mssp_strategy *strategy,
                  mssp_interval value, double chance, bool is_exact) {
    const durations_t *durations = instance_durations(problem->instance);
    bool hides_gain = durations && durations->error > NEGLIGIBLE_ROUNDING &&
                      !ignores_durations(problem->instance);
    if (strategy && (is_exact || hides_gain || is_improvement(value.upper, answer->value.upper) ||
                     is_improvement(answer->chance, chance))) {
        answer_replace(problem, answer, mssp_strategy_retain(strategy), value);
        answer->chance = chance;
    }
}

static mssp_status settle_exactly(problem_t *problem, answer_t *answer, const mpq_t value,
                                  mssp_error *err) {
    TRY(answer_set_exact(answer, value, err));
    answer_prove_exactly(problem, answer, MSSP_SCOPE_ALL, BY_FLOOR);
    return MSSP_OK;
}

static mssp_status meet_deadline(number_pool_t *owner, problem_t *problem, bool exactly,
                                 planned_t *planned, answer_t *answer, mssp_error *err) {
    mpq_ptr exact = new_rationals(owner, 1);
    TRY(exact ? plan_for_deadline(owner, problem, exactly, planned, err) : FAIL_MEMORY(err));
    if (planned->factors) {
        TRY(exact_miss(problem->objective.quorum, planned->factors, problem->group_count, exact,
                       err));
        planned->value = planned->bound = chance_of_rational(exact);
    }
    raise_to_floor(problem, answer, planned->bound.miss, problem->objective.deadline);
    mssp_interval value = {MIN(planned->bound.miss, planned->value.miss), planned->value.miss};
    offer(problem, answer, planned->strategy, value, planned->value.arrive,
          planned->factors != NULL);
    return planned->factors ? settle_exactly(problem, answer, exact, err) : MSSP_OK;
}

static mssp_status reach_confidence(number_pool_t *owner, problem_t *problem, bool exactly,
                                    planned_t *planned, answer_t *answer, mssp_error *err) {
    quantile_t quantile;
    mpq_ptr exact = new_rationals(owner, 1);
    TRY(exact ? find_quantile(owner, problem, &quantile, err) : FAIL_MEMORY(err));
    raise_to_floor(problem, answer, quantile.lower, 0);
    if (quantile.lower < quantile.upper || isinf(quantile.lower)) {
        return MSSP_OK;
    }
    TRY(quantile.rules ? profile_of_rules(problem, quantile.rules, &planned->strategy, err)
                       : plan_for_horizon(owner, problem, (uint32_t)quantile.upper,
                                          quantile.is_close, planned, err));
    offer(problem, answer, planned->strategy, (mssp_interval){quantile.upper, quantile.upper}, 0,
          exactly);
    mpq_set_d(exact, quantile.upper);
    return exactly && planned->strategy ? settle_exactly(problem, answer, exact, err) : MSSP_OK;
}

static mssp_status optimise(problem_t *problem, bool exactly, answer_t *answer, mssp_error *err) {
    CLOSED_BY(number_pool_release) number_pool_t numbers = {0};
    planned_t planned = {0};
    mssp_status status =
        (problem->objective.form == TERM_AT_DEADLINE ? meet_deadline : reach_confidence)(
            &numbers, problem, exactly, &planned, answer, err);
    mssp_strategy_free(planned.strategy);

    return status;
}

mssp_status solve_deadline(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_options *options = problem->options;
    TRY(baseline_profile(problem, OWN_OPTIMUM, &answer->strategy, err));
    TRY(value_for_chance(problem, answer->strategy, &answer->baseline, err));
    answer->value = answer->baseline.value;
    answer->chance = answer->baseline.chance.lower;
    if (answer->value.upper == 0 && !options->exact) {
        return MSSP_OK;
    }
    /* Rationals may not finish, so a deadline gets its answer in floating point first. */
    if (options->exact && problem->objective.form == TERM_AT_DEADLINE) {
        TRY(optimise(problem, false, answer, err));
    }
    TRY(optimise(problem, options->exact, answer, err));
    if (options->start && !mssp_strategy_table(options->start) && problem_is_stopped(problem)) {
        evaluation_t start;
        TRY(value_for_chance(problem, options->start, &start, err));
        bool is_better = is_improvement(start.value.upper, answer->value.upper);
        offer(problem, answer, is_better ? options->start : NULL, start.value, start.chance.lower,
              false);
    }
    return MSSP_OK;
}

mssp_status add_chance_of_arriving(problem_t *problem, answer_t *answer, mssp_error *err) {
    CLOSED_BY(number_pool_release) number_pool_t numbers = {0};
    ever_t ever = {0};
    mssp_status status = find_best_ever(&numbers, problem, false, &ever, err);

    bool is_known = status == MSSP_OK && ever.bound.arrive - ever.value.arrive <= CHANCE_ACCURACY;
    answer->chance = is_known ? ever.value.arrive : NAN;
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}
