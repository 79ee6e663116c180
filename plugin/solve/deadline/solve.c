#include "solve/deadline/solve.h"

#include "model/durations.h"
#include "model/strategy.h"
#include "multiagent/baseline.h"
#include "solve/deadline/question.h"
#include "solve/deadline/value.h"
#include "solve/rounded.h"
#include "solvers/deadline/confidence.h"
#include "solvers/deadline/deadline.h"
#include "support/rational.h"

static const double CHANCE_ACCURACY = 1e-6;

/* The optimum of a problem as its ticks have it. Without a strategy there is only the bound. */
typedef struct {
    number_pool_t numbers;
    mssp_strategy *strategy;
    valuation_t valuation;
    double bound, ticks;
    mpq_ptr exact; /* the value, if it was asked for and found */
} optimum_found_t;

static mssp_status optimise_deadline(problem_t *problem, const fleet_t *fleet, bool exactly,
                                     optimum_found_t *out, mssp_error *err) {
    planned_t planned;
    out->ticks = deadline_ticks(mssp_instance_question(problem->instance), problem->instance);
    mssp_status status =
        plan_for_deadline(&out->numbers, problem, fleet, out->ticks, exactly, &planned, err);
    out->strategy = planned.strategy;
    TRY(status);
    if (planned.factors) {
        out->exact = new_rationals(&out->numbers, 1);
        TRY(out->exact ? exact_miss(planned.factors, fleet->group_count, out->exact, err)
                       : FAIL_MEMORY(err));
        planned.value = planned.bound = chance_of_rational(out->exact);
    }
    out->bound = planned.bound.miss;
    out->valuation =
        (valuation_t){{least(planned.bound.miss, planned.value.miss), planned.value.miss},
                      {planned.value.arrive, planned.bound.arrive}};
    return MSSP_OK;
}

static mssp_status optimise_confidence(problem_t *problem, const fleet_t *fleet, bool exactly,
                                       optimum_found_t *out, mssp_error *err) {
    quantile_t quantile;
    mpq_ptr number = new_rationals(&out->numbers, 1);
    TRY(number ? MSSP_OK : FAIL_MEMORY(err));
    allowed_miss(mssp_instance_question(problem->instance), number);
    TRY(find_quantile(&out->numbers, fleet, number, &quantile, err));
    out->bound = time_of_ticks(problem->instance, quantile.lower);
    out->valuation = (valuation_t){{out->bound, out->bound}, {NAN, NAN}};
    if (quantile.lower < quantile.upper || isinf(quantile.lower)) {
        return MSSP_OK;
    }
    planned_t planned = {0};
    TRY(quantile.rules ? profile_of_rules(problem, quantile.rules, &out->strategy, err)
                       : plan_for_horizon(&out->numbers, problem, fleet, (uint32_t)quantile.upper,
                                          quantile.is_close, &planned, err));
    out->strategy = quantile.rules ? out->strategy : planned.strategy;
    if (exactly && out->strategy) {
        mpq_set_d(out->exact = number, quantile.upper);
        ticks_to_time(problem->instance, out->exact);
    }
    return MSSP_OK;
}

/* Call release() even after a failure. */
static mssp_status optimise(problem_t *problem, bool exactly, optimum_found_t *out,
                            mssp_error *err) {
    fleet_t fleet;
    TRY(fleet_of_problem(problem, &fleet, err));
    return (asks_deadline(problem->instance) ? optimise_deadline : optimise_confidence)(
        problem, &fleet, exactly, out, err);
}

static void release(optimum_found_t *found) {
    mssp_strategy_free(found->strategy);
    number_pool_release(&found->numbers);
}

/* A tie goes to the earlier strategy, which is the simpler one. Near a value of 1 only the chances
 * of arriving can tell two apart. */
static void offer(answer_t *answer, const mssp_strategy *strategy, valuation_t valuation,
                  bool must_replace) {
    if (must_replace || is_improvement(valuation.value.upper, answer->value.upper) ||
        is_improvement(answer->chance, valuation.chance.lower)) {
        mssp_strategy_free(answer->strategy);
        answer->strategy = mssp_strategy_retain(strategy);
        answer->value = valuation.value;
        answer->chance = valuation.chance.lower;
    }
}

static model_meant_t model_meant(const answer_t *answer) {
    return answer->durations == TRUE_DURATIONS_BRACKETED ? OF_TRUE_MODEL : OF_ROUNDED_MODEL;
}

static mssp_status value_and_offer(problem_t *problem, answer_t *answer,
                                   const mssp_strategy *strategy, mssp_error *err) {
    valuation_t valuation;
    TRY(value_for_chance(problem, strategy, model_meant(answer), &valuation, err));
    offer(answer, strategy, valuation, false);
    return MSSP_OK;
}

static mssp_status begin_with_baseline(problem_t *problem, answer_t *answer, mssp_error *err) {
    valuation_t valuation;
    TRY(baseline_profile(problem, OWN_OPTIMUM, &answer->strategy, err));
    TRY(value_for_chance(problem, answer->strategy, model_meant(answer), &valuation, err));
    answer->value = answer->baseline.value = valuation.value;
    answer->chance = answer->baseline_chance = valuation.chance.lower;
    return MSSP_OK;
}

static mssp_status adopt(problem_t *problem, answer_t *answer, const optimum_found_t *found,
                         mssp_error *err) {
    answer->lower_bound = answer->coordinated_bound = most(answer->lower_bound, found->bound);
    answer->work = isfinite(found->ticks) ? found->ticks : 0;
    answer->baseline.horizon = (uint32_t)least(found->ticks, MAX_TICKS);
    if (!found->strategy) {
        return MSSP_OK;
    }
    if (answer->durations == TRUE_DURATIONS_BRACKETED) {
        TRY(strategy_adopt_clock(found->strategy, problem->instance, err));
        return value_and_offer(problem, answer, found->strategy, err);
    }
    offer(answer, found->strategy, found->valuation, found->exact != NULL);
    if (found->exact) {
        answer->lower_bound = answer->coordinated_bound = found->bound;
        answer->is_exactly_optimal = true;
        answer->exact = rational_text(found->exact);
    }
    return found->exact && !answer->exact ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status improve(problem_t *problem, bool exactly, answer_t *answer, mssp_error *err) {
    optimum_found_t found = {0};
    mssp_status status = optimise(problem, exactly, &found, err);
    if (status == MSSP_OK) {
        status = adopt(problem, answer, &found, err);
    }
    release(&found);
    return status;
}

/* With shorter moves every plan arrives sooner, so this optimum bounds the true one. */
static mssp_status bound_rounded_down(problem_t *problem, answer_t *answer, mssp_error *err) {
    const durations_t *durations = instance_durations(problem->instance);
    mssp_instance *instance = NULL;
    problem_t shorter = {0};
    optimum_found_t found = {0};
    TRY(instance_with_rounding(problem->instance, durations->reward, durations->tick, ROUND_DOWN,
                               &instance, err));
    mssp_status status =
        problem_build_within(&shorter, instance, problem->options, &problem->budget, err);
    if (status == MSSP_OK) {
        status = optimise(&shorter, false, &found, err);
    }
    answer->lower_bound = answer->coordinated_bound = found.bound;
    answer->rounding =
        isfinite(answer->value.upper) ? most(answer->value.upper - found.bound, 0) : 0;
    budget_stop(&problem->budget, shorter.budget.stopped);
    release(&found);
    problem_free(&shorter);
    mssp_instance_free(instance);
    return status;
}

mssp_status solve_for_chance(problem_t *problem, const mssp_instance *instance,
                             const mssp_options *options, answer_t *answer, mssp_error *err) {
    if (rounding_matters(instance)) {
        TRY(options->exact ? require_resolution(instance, "an exact answer", err) : MSSP_OK);
        answer->durations = options->exact ? ROUNDED_DURATIONS : TRUE_DURATIONS_BRACKETED;
    }
    TRY(problem_build(problem, instance, options, err));
    problem->budget.progress.phase = mssp_question_name(mssp_instance_question(instance)->kind);
    TRY(begin_with_baseline(problem, answer, err));
    if (answer->value.upper == 0 && !options->exact) {
        return MSSP_OK;
    }
    /* Rationals may not finish, so a deadline gets its answer in floating point first. */
    TRY(options->exact && asks_deadline(instance) ? improve(problem, false, answer, err) : MSSP_OK);
    TRY(improve(problem, options->exact, answer, err));
    bool is_bracketed = answer->durations == TRUE_DURATIONS_BRACKETED;
    if (options->start && (is_bracketed || problem->budget.stopped != RUNNING) &&
        !mssp_strategy_table(options->start)) {
        TRY(value_and_offer(problem, answer, options->start, err));
    }
    return is_bracketed ? bound_rounded_down(problem, answer, err) : MSSP_OK;
}

mssp_status add_chance_of_arriving(problem_t *problem, answer_t *answer, mssp_error *err) {
    number_pool_t numbers = {0};
    fleet_t fleet;
    ever_t ever = {0};
    TRY(fleet_of_problem(problem, &fleet, err));
    mssp_status status = find_best_ever(&numbers, &fleet, false, &ever, err);
    number_pool_release(&numbers);
    /* The answer is infinite all the same if floating point cannot tell the chance. */
    bool is_known = status == MSSP_OK && ever.bound.arrive - ever.value.arrive <= CHANCE_ACCURACY;
    answer->chance = is_known ? ever.value.arrive : NAN;
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}
