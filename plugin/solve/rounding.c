#include "solve/rounding.h"

#include <string.h>

#include "multiagent/search/baseline.h"
#include "solve/job.h"
#include "solve/search.h"
#include "solve/true_value.h"
#include "solve/value.h"
#include "transform/regrid.h"

mssp_status choose_treatment(const mssp_instance *instance, service_t method,
                             const mssp_options *options, treatment_t *out, mssp_error *err) {
    bool coordinates = service_has(method, COORDINATES) && mssp_instance_agents(instance) > 1;
    if (!rounding_matters(instance) || is_over_at_start(instance)) {
        *out = NO_ROUNDING;
    } else if (coordinates || options->exact) {
        *out = SPEAK_OF_ROUNDED;
        return require_resolution(instance,
                                  coordinates ? "a coordinated solver" : "an exact answer", err);
    } else if (is_linear_in_durations(instance) && !service_has(method, MAY_LOSE)) {
        *out = PAY_TRUE_COSTS;
    } else {
        *out = instance_durations(instance)->is_noisy ? WIDEN_BY_NOISE : BRACKET;
    }
    return MSSP_OK;
}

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
    if (own.work > 0 && !is_too_slow_after_stop(problem, own.work)) {
        TRY(value_in_ticks(problem, answer->strategy, &own, err));
    }
    *work = MAX(own.work, answer->baseline.work / TOLERATED_EXCESS);
    return MSSP_OK;
}

/* Near a value of 1, only the chances of arriving can tell two apart. */
static bool is_better(const valued_profile_t *one, const valued_profile_t *other) {
    return is_improvement(one->found.value.upper, other->found.value.upper) ||
           is_improvement(other->found.chance.lower, one->found.chance.lower);
}

/* Values the answer with the true durations. Rounding may have hidden that the baseline or the
 * user's start is no worse, and then that becomes the answer. */
static mssp_status compare_truly(problem_t *problem, service_t method, answer_t *answer,
                                 const mssp_strategy *baseline, mssp_error *err) {
    const mssp_options *options = problem->options;
    valued_profile_t rivals[MAX_COMPARED_PROFILES] = {{baseline, answer->baseline}};
    size_t count = 1, work = 0;
    if (!is_same_strategy(answer->strategy, baseline)) {
        rivals[count++] = (valued_profile_t){answer->strategy, {.value = answer->value}};
    }
    bool may_lose =
        service_has(method, MAY_LOSE) && (method != SERVICE_AUTOHIT || options->init != INIT_LP);
    valued_profile_t *best = &rivals[may_lose ? count - 1 : 0];
    if (options->start && !mssp_strategy_table(options->start)) {
        rivals[count].profile = options->start;
        TRY(value_in_ticks(problem, options->start, &rivals[count++].found, err));
    }
    TRY(measure_work(problem, answer, &work, err));
    TRY(bound_true_values(problem, rivals, count, work, err));
    for (valued_profile_t *rival = best + 1; rival < rivals + count; rival++) {
        best = is_better(rival, best) ? rival : best;
    }
    if (best == rivals && answer->baseline.work < work) {
        /* The baseline has won, and mssp_evaluate() may give it a finer grid than it has shared. */
        problem->fine_divisor = 0;
        best->found = answer->baseline;
        work = answer->baseline.work;
        TRY(bound_true_values(problem, best, 1, work, err));
    }
    TRY(raise_true_value(problem, best, work, err));
    answer->baseline.value = rivals->found.value;
    answer->baseline.chance = rivals->found.chance;
    answer->chance = best->found.chance.lower;
    answer_replace(problem, answer, mssp_strategy_retain(best->profile), best->found.value);
    return MSSP_OK;
}

/* Moves the bounds that were found with other durations into the answer. A coordinator would see
 * outcomes in another order, so what the search of configurations proves holds only for profiles.
 */
static void adopt_bounds(problem_t *problem, answer_t *answer, answer_t *found,
                         rounding_t rounding) {
    for (bound_t *bound = found->bounds; bound < found->bounds + SCOPE_COUNT; bound++) {
        if (bound->argument == BY_CONFIGURATIONS) {
            bound_t floor = bound_of_floor(problem, &found->floors);
            floor.rounding = rounding;
            answer_raise_bound(problem, answer, &floor);
            bound->scope = MSSP_SCOPE_AUTONOMOUS;
        }
        bound->rounding = rounding;
        answer_raise_bound(problem, answer, bound);
    }
    answer->work += found->work;
}

/* With shorter moves every plan arrives sooner, so bounds on the rounded-down instance hold for the
 * true one. Methods that prove no more than the floor are not run again. */
static mssp_status bound_rounded_down(problem_t *problem, service_t method, answer_t *answer,
                                      mssp_error *err) {
    rounding_t rounding =
        is_linear_in_durations(problem->instance) ? ROUND_NEAREST_WITH_COSTS : ROUND_DOWN;
    mssp_options options = *problem->options;
    options.start = NULL;
    options.is_for_bounds = true;
    CLOSED_BY(subject_free) subject_t shorter = subject_of(problem->instance, NULL);
    CLOSED_BY(problem_free) problem_t on_shorter = {0};
    CLOSED_BY(answer_free) answer_t found = {0};
    TRY(regrid(&shorter, 1, rounding, problem->budget, err));
    TRY((service_has(method, COORDINATES) ? problem_build_in_stages : problem_build)(
        &on_shorter, shorter.instance, &options, problem->budget, err));
    TRY(run_method(&on_shorter, service_has(method, MAY_LOSE) ? SERVICE_LP : method, &found, err));
    adopt_bounds(problem, answer, &found, rounding);
    return MSSP_OK;
}

static mssp_status bracket(problem_t *problem, service_t method, answer_t *answer,
                           mssp_error *err) {
    CLOSED_BY(strategy_let_go) mssp_strategy *baseline = NULL;
    TRY(baseline_profile(problem, OWN_OPTIMUM, &baseline, err));
    TRY(compare_truly(problem, method, answer, baseline, err));
    for (bound_t *bound = answer->bounds; bound < answer->bounds + SCOPE_COUNT; bound++) {
        pool_release(&bound->memory);
        *bound = (bound_t){0};
    }
    if (!is_too_slow_after_stop(problem, answer->baseline.work)) {
        TRY(bound_rounded_down(problem, method, answer, err));
    }
    if (problem_is_stopped(problem)) {
        /* No move is shorter than its rounded twin by more than the error, so the floor that is
         * known gives a bound at no cost. */
        bound_t floor = bound_of_floor(problem, &answer->floors);
        floor.value /= 1 + instance_durations(problem->instance)->error;
        answer_raise_bound(problem, answer, &floor);
    }
    return MSSP_OK;
}

mssp_status undo_rounding(problem_t *problem, service_t method, treatment_t treatment,
                          answer_t *answer, double *widening, mssp_error *err) {
    if (treatment == WIDEN_BY_NOISE) {
        double error = instance_durations(problem->instance)->error;
        answer->value = objective_widen(&problem->objective, answer->value, error);
        answer->baseline.value =
            objective_widen(&problem->objective, answer->baseline.value, error);
        for (bound_t *bound = answer->bounds; bound < answer->bounds + SCOPE_COUNT; bound++) {
            bound->value /= 1 + error;
        }
        return MSSP_OK;
    }
    double rounded_gap = answer->value.upper - answer_lower_bound(answer);
    TRY(bracket(problem, method, answer, err));
    double added = answer->value.upper - answer_lower_bound(answer) - rounded_gap;
    *widening =
        added > 0 && isfinite(added) && !is_linear_in_durations(problem->instance) ? added : 0;
    return MSSP_OK;
}
