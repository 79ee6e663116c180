#include "solve/deadline/value.h"

#include <stdlib.h>

#include "model/strategy.h"
#include "multiagent/baseline.h"
#include "multiagent/value/unfold.h"
#include "solve/deadline/chains.h"
#include "solve/deadline/question.h"
#include "solvers/deadline/confidence.h"
#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/pass.h"
#include "solvers/deadline/profile.h"
#include "support/rational.h"

/* True durations are bracketed on a grid that is this much finer than the tick. */
enum { FINE_DIVISOR = 10 };

/* A strategy and a question, for a problem that need not be that of the question's instance. */
typedef struct {
    const mssp_strategy *strategy;
    const mssp_question *question;
    rounding_t rounding;
} subject_t;

static mssp_status quantile_of_chains(chains_t *chains, const mssp_question *question,
                                      quantile_t *out, mssp_error *err) {
    if (fleet_is_stopped(&chains->fleet)) {
        *out = (quantile_t){.upper = INFINITY};
        return MSSP_OK;
    }
    mpq_ptr allowed = new_rationals(&chains->numbers, 1);
    TRY(allowed ? MSSP_OK : FAIL_MEMORY(err));
    allowed_miss(question, allowed);
    return find_quantile(&chains->numbers, &chains->fleet, allowed, out, err);
}

/* The chain of a table is one agent with one choice everywhere, so any profile of it will do. */
static mssp_status chance_of_chain(problem_t *problem, lone_chain_t *chain, double ticks,
                                   chance_range_t *out, mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(baseline_profile(&chain->problem, OWN_OPTIMUM, &profile, err));
    mssp_status status = profile_chance(&chain->problem, profile, ticks, out, err);
    budget_stop(&problem->budget, chain->problem.budget.stopped);
    mssp_strategy_free(profile);
    return status;
}

static mssp_status value_deadline(problem_t *problem, subject_t subject, chains_t *chains,
                                  valuation_t *out, mssp_error *err) {
    double ticks = deadline_ticks(subject.question, problem->instance);
    chance_range_t range = {NO_CHANCE, {0, 1}};
    if (subject.strategy->table.rows > 0) {
        TRY(chains_open(chains, problem, subject.rounding, subject.strategy, err));
        if (chains->fleet.group_count > 0) {
            TRY(chance_of_chain(problem, chains->at, ticks, &range, err));
        }
    } else {
        TRY(profile_chance(problem, subject.strategy, ticks, &range, err));
    }
    *out = (valuation_t){{least(range.best.miss, range.worst.miss), range.worst.miss},
                         {range.worst.arrive, most(range.best.arrive, range.worst.arrive)}};
    return MSSP_OK;
}

static chance_t wanted_chance(const mssp_question *question) {
    mpq_t allowed;
    mpq_init(allowed);
    allowed_miss(question, allowed);
    chance_t wanted = chance_of_rational(allowed);
    mpq_clear(allowed);
    return wanted;
}

/* The chains decide every case. Where a limit is in their way, a profile can still be followed. */
static mssp_status value_confidence(problem_t *problem, subject_t subject, chains_t *chains,
                                    valuation_t *out, mssp_error *err) {
    bool is_profile = subject.strategy->table.rows == 0;
    quantile_t quantile = {.upper = INFINITY};
    mssp_status status = chains_open(chains, problem, subject.rounding, subject.strategy, err);
    if (status != MSSP_ERR_TOO_LARGE || !is_profile) {
        TRY(status);
        TRY(quantile_of_chains(chains, subject.question, &quantile, err));
    }
    mssp_interval ticks = {quantile.lower, quantile.upper};
    if (is_profile && ticks.lower < ticks.upper) {
        TRY(narrow_profile_time(problem, subject.strategy, wanted_chance(subject.question), &ticks,
                                err));
    }
    if (ticks.lower < ticks.upper) {
        budget_stop(&problem->budget, STOPPED_BY_MEMORY); /* unless it has another reason */
    }
    *out = (valuation_t){{time_of_ticks(problem->instance, ticks.lower),
                          time_of_ticks(problem->instance, ticks.upper)},
                         {NAN, NAN}};
    return MSSP_OK;
}

static mssp_status value_in_ticks(problem_t *problem, subject_t subject, valuation_t *out,
                                  mssp_error *err) {
    chains_t chains = {0};
    bool is_deadline = subject.question->kind == MSSP_QUESTION_DEADLINE;
    mssp_status status =
        (is_deadline ? value_deadline : value_confidence)(problem, subject, &chains, out, err);
    chains_close(&chains);
    return status;
}

static mssp_status value_on(problem_t *problem, const mssp_instance *finer, subject_t subject,
                            valuation_t *out, mssp_error *err) {
    problem_t fine;
    mssp_status status =
        problem_build_within(&fine, finer, problem->options, &problem->budget, err);
    if (status == MSSP_OK) {
        status = value_in_ticks(&fine, subject, out, err);
    }
    budget_stop(&problem->budget, fine.budget.stopped);
    problem_free(&fine);
    return status;
}

/* For a profile without departures, which arrives no later if its moves are shorter. */
static mssp_status bracket(problem_t *problem, const mssp_instance *instance, uint32_t reward,
                           const mssp_strategy *profile, valuation_t *out, mssp_error *err) {
    bool is_divisible = instance_durations(problem->instance)->longest < MAX_TICKS / FINE_DIVISOR;
    mpq_t length;
    mpq_init(length);
    mpq_set_ui(length, 1, is_divisible ? FINE_DIVISOR : 1);
    ticks_to_time(problem->instance, length);
    char *tick = rational_text(length);
    mpq_clear(length);
    mssp_status status = tick ? MSSP_OK : FAIL_MEMORY(err);
    valuation_t ends[2] = {0};
    for (int up = 0; up <= 1 && status == MSSP_OK; up++) {
        subject_t subject = {profile, mssp_instance_question(problem->instance),
                             up ? ROUND_UP : ROUND_DOWN};
        mssp_instance *finer = NULL;
        status = instance_with_rounding(instance, reward, tick, subject.rounding, &finer, err);
        if (status == MSSP_OK) {
            status = value_on(problem, finer, subject, &ends[up], err);
        }
        mssp_instance_free(finer);
    }
    free(tick);
    *out = (valuation_t){{least(ends[0].value.lower, ends[1].value.upper), ends[1].value.upper},
                         {ends[1].chance.lower, most(ends[0].chance.upper, ends[1].chance.lower)}};
    return status;
}

mssp_status value_for_chance(problem_t *problem, const mssp_strategy *strategy, model_meant_t meant,
                             valuation_t *out, mssp_error *err) {
    const mssp_instance *instance = problem->instance;
    if (meant == OF_ROUNDED_MODEL || !rounding_matters(instance)) {
        subject_t subject = {strategy, mssp_instance_question(instance), ROUND_NEAREST};
        return value_in_ticks(problem, subject, out, err);
    }
    if (!strategy_needs_clock(strategy)) {
        return bracket(problem, instance, instance_durations(instance)->reward, strategy, out, err);
    }
    unfolded_t unfolded;
    mssp_status status = unfold_clock(instance, strategy, problem->budget.memory, &unfolded, err);
    if (status == MSSP_OK) {
        status = bracket(problem, unfolded.instance, 0, unfolded.profile, out, err);
    }
    unfolded_free(&unfolded);
    return status;
}

mssp_status exact_miss(const factor_t *factors, size_t count, mpq_t out, mssp_error *err) {
    return multiply_factors(factors, count, out)
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_TOO_LARGE,
                      "the exact chance would have millions of digits. Ask for that of one agent: "
                      "the chance that like agents all miss is its power");
}

static mssp_status exact_miss_of_chains(chains_t *chains, double ticks, mpq_t out,
                                        mssp_error *err) {
    const fleet_t *fleet = &chains->fleet;
    ever_t ever = {.factors = POOL_NEW(&chains->numbers.memory, factor_t, fleet->group_count)};
    TRY(ever.factors ? MSSP_OK : FAIL_MEMORY(err));
    TRY(isinf(ticks) ? find_best_ever(&chains->numbers, fleet, true, &ever, err) : MSSP_OK);
    for (uint32_t i = 0;
         i < fleet->team_count && isfinite(ticks) && horizon_fits(ticks, 1, fleet->budget); i++) {
        exact_pass_t pass;
        TRY(exact_pass_of_team(&chains->numbers, &fleet->teams[i], (uint32_t)ticks, fleet->budget,
                               &pass, err));
        if (!fleet_is_stopped(fleet)) {
            ever.factors[i] =
                (factor_t){exact_pass_miss(&pass, 0, (uint32_t)ticks), fleet->groups[i].count};
        }
    }
    return fleet_is_stopped(fleet) ? MSSP_OK
                                   : exact_miss(ever.factors, fleet->group_count, out, err);
}

mssp_status exact_value_for_chance(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                                   bool *finite, mssp_error *err) {
    const mssp_question *question = mssp_instance_question(problem->instance);
    chains_t chains;
    quantile_t quantile = {0};
    mssp_status status = chains_open(&chains, problem, ROUND_NEAREST, strategy, err);
    if (status == MSSP_OK && asks_deadline(problem->instance)) {
        status =
            exact_miss_of_chains(&chains, deadline_ticks(question, problem->instance), out, err);
    } else if (status == MSSP_OK) {
        status = quantile_of_chains(&chains, question, &quantile, err);
        mpq_set_d(out, isfinite(quantile.upper) ? quantile.upper : 0);
    }
    *finite = isfinite(quantile.upper);
    chains_close(&chains);
    return status;
}
