#include "solve/true_value.h"

#include "model/strategy.h"
#include "multiagent/value/drift.h"
#include "solve/value.h"
#include "transform/regrid.h"

/* A grid divides a tick by a power of ten, which multiplies the work of an evaluation by about as
 * much. A sum gets a finer one than the least for as long as that takes a fraction of a second. */
enum { LEAST_DIVISOR = 10 };
static const double AFFORDABLE_WORK = 1e7;

/* A plan that watches the clock needs its count of ticks beside the grid's, which multiplies the
 * work again. So from this much work on, the drift takes the place of a grid, unless it leaves a
 * value uncertain by more than this share. */
static const double DRIFT_WORK = 2e4, DRIFT_WIDTH = 0.01;
static const uint32_t BY_DRIFT = NONE; /* as problem->fine_divisor */

enum { SHORT_EVALUATION_WORK = 1 << 18 };

/* After a stop, bounds that are further apart than this share show an unfinished evaluation. */
static const double FINISHED_WIDTH = 1e-6;

bool rounding_matters(const mssp_instance *instance) {
    return mssp_instance_is_rounded(instance) && !ignores_durations(instance) &&
           (instance_durations(instance)->error > NEGLIGIBLE_ROUNDING ||
            objective_of(instance).form == SUM_OF_TERMS);
}

bool is_too_slow_after_stop(const problem_t *problem, size_t work) {
    return problem_is_stopped(problem) && work > SHORT_EVALUATION_WORK;
}

/* With the durations rounded to a multiple of 1 / `divisor` ticks. A stop may leave `out` alone. */
static mssp_status value_on_grid(problem_t *problem, const mssp_strategy *profile, uint32_t divisor,
                                 rounding_t rounding, evaluation_t *out, mssp_error *err) {
    CLOSED_BY(subject_free) subject_t fine = subject_of(problem->instance, profile);
    CLOSED_BY(problem_free) problem_t on_grid = {0};
    mssp_status status = regrid(&fine, divisor, rounding, problem->budget, err);
    if (status != MSSP_OK) {
        return status == MSSP_ERR_TOO_LARGE && problem->budget->halted != RUNNING ? MSSP_OK
                                                                                  : status;
    }
    TRY(problem_build(&on_grid, fine.instance, problem->options, problem->budget, err));
    TRY(value_in_ticks(&on_grid, fine.strategy, out, err));
    if (problem->objective.form == TIME_OF_CONFIDENCE && out->value.upper >= MAX_TICKS &&
        instance_durations(fine.instance)->overrun > 0) {
        out->value.upper = INFINITY; /* it may have waited for a move that was cut short */
    }
    double ratio = problem->objective.form == TERM_AT_DEADLINE ? 1 : divisor;
    out->value = (mssp_interval){out->value.lower / ratio, out->value.upper / ratio};
    out->value_at_risk /= divisor;
    return MSSP_OK;
}

static uint32_t affordable_divisor(const problem_t *problem, size_t work) {
    double longest = instance_durations(problem->instance)->longest;
    uint32_t divisor = 1,
             finest = problem->objective.form == SUM_OF_TERMS ? FINEST_DIVISOR : LEAST_DIVISOR;
    while (divisor < finest && 10.0 * divisor * (longest + 1) <= MAX_TICKS &&
           (divisor < LEAST_DIVISOR || 10.0 * divisor * (double)work <= AFFORDABLE_WORK)) {
        divisor *= 10;
    }
    return divisor;
}

/* Where the drift was chosen, this is for what that does not serve. */
static uint32_t chosen_divisor(const problem_t *problem) {
    return problem->fine_divisor == BY_DRIFT ? affordable_divisor(problem, SIZE_MAX)
                                             : problem->fine_divisor;
}

static bool needs_grid(const problem_t *problem, const valued_profile_t *valued) {
    return instance_durations(problem->instance)->error > NEGLIGIBLE_ROUNDING &&
           isfinite(valued->found.value.lower);
}

/* Lowers all upper bounds to those with the durations rounded up, or none if a stop intervenes. */
static mssp_status round_all_up(problem_t *problem, valued_profile_t *profiles, size_t count,
                                uint32_t divisor, mssp_error *err) {
    evaluation_t up[MAX_COMPARED_PROFILES];
    for (size_t i = 0; i < count; i++) {
        up[i] = profiles[i].found;
        if (needs_grid(problem, &profiles[i])) {
            TRY(value_on_grid(problem, profiles[i].profile, divisor, ROUND_UP, &up[i], err));
            bool is_finished = up[i].value.upper <= up[i].value.lower * (1 + FINISHED_WIDTH);
            if (problem_is_stopped(problem) && !is_finished && count > 1) {
                return MSSP_OK;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        evaluation_t *found = &profiles[i].found;
        found->value.upper = MIN(found->value.upper, up[i].value.upper);
        found->chance.lower = MAX(found->chance.lower, up[i].chance.lower);
        found->value_at_risk = up[i].value_at_risk;
    }
    problem->fine_divisor = problem->fine_divisor == BY_DRIFT ? BY_DRIFT : divisor;
    return MSSP_OK;
}

/* The first call on a problem decides this for all later ones. */
static bool tries_drift(const problem_t *problem, const valued_profile_t *first, size_t work) {
    if (problem->fine_divisor > 0) {
        return problem->fine_divisor == BY_DRIFT;
    }
    return (double)work > DRIFT_WORK && drift_serves(problem) && needs_grid(problem, first);
}

/* Narrows all values, or none. */
static mssp_status bound_all_by_drift(problem_t *problem, valued_profile_t *profiles, size_t count,
                                      bool *is_done, mssp_error *err) {
    CLOSED_BY(subject_free) subject_t costed = subject_of(problem->instance, NULL);
    mssp_interval found[MAX_COMPARED_PROFILES] = {{0}};
    TRY(regrid(&costed, 1, ROUND_NEAREST_WITH_COSTS, problem->budget, err));
    for (size_t i = 0; i < count; i++) {
        TRY(value_by_drift(problem, profiles[i].profile, instance_durations(costed.instance)->costs,
                           &found[i], is_done, err));
        *is_done = *is_done && found[i].upper <= found[i].lower * (1 + DRIFT_WIDTH);
        if (!*is_done) {
            return MSSP_OK;
        }
    }
    for (size_t i = 0; i < count; i++) {
        mssp_interval *value = &profiles[i].found.value;
        *value =
            (mssp_interval){MAX(value->lower, found[i].lower), MIN(value->upper, found[i].upper)};
    }
    problem->fine_divisor = BY_DRIFT;
    return MSSP_OK;
}

/* Where the value is linear in the durations, the true ones can be the costs of the moves. */
static mssp_status value_with_costs(problem_t *problem, valued_profile_t *valued, mssp_error *err) {
    mssp_interval before = valued->found.value, *value = &valued->found.value;
    TRY(value_on_grid(problem, valued->profile, 1, ROUND_NEAREST_WITH_COSTS, &valued->found, err));
    if (problem_is_stopped(problem)) {
        *value = (mssp_interval){MAX(value->lower, before.lower), MIN(value->upper, before.upper)};
    }
    return MSSP_OK;
}

mssp_status bound_true_values(problem_t *problem, valued_profile_t *profiles, size_t count,
                              size_t work, mssp_error *err) {
    bool is_linear = is_linear_in_durations(problem->instance);
    for (valued_profile_t *valued = profiles; valued < profiles + count; valued++) {
        valued->found.value = objective_widen(&problem->objective, valued->found.value,
                                              instance_durations(problem->instance)->error);
        valued->found.chance = (mssp_interval){0, 1};
        TRY(is_linear && needs_grid(problem, valued) ? value_with_costs(problem, valued, err)
                                                     : MSSP_OK);
    }
    bool is_done = is_linear;
    if (!is_done && tries_drift(problem, profiles, work)) {
        TRY(bound_all_by_drift(problem, profiles, count, &is_done, err));
    }
    if (is_done) {
        return MSSP_OK;
    }
    if (problem->fine_divisor > 0) {
        return round_all_up(problem, profiles, count, chosen_divisor(problem), err);
    }
    /* Whole ticks come first: they cost a tenth or less, and remain if a stop ends the rest. */
    TRY(round_all_up(problem, profiles, count, 1, err));
    return is_too_slow_after_stop(problem, work)
               ? MSSP_OK
               : round_all_up(problem, profiles, count, affordable_divisor(problem, work), err);
}

mssp_status raise_true_value(problem_t *problem, valued_profile_t *valued, size_t work,
                             mssp_error *err) {
    bool is_too_dear = problem->fine_divisor == BY_DRIFT && strategy_needs_clock(valued->profile);
    if (problem->fine_divisor == 0 || is_too_dear || !needs_grid(problem, valued) ||
        is_too_slow_after_stop(problem, work)) {
        return MSSP_OK;
    }
    evaluation_t *found = &valued->found, down = *found;
    TRY(value_on_grid(problem, valued->profile, chosen_divisor(problem), ROUND_DOWN, &down, err));
    found->value.lower = MIN(MAX(found->value.lower, down.value.lower), found->value.upper);
    found->chance.upper = MAX(down.chance.upper, found->chance.lower);
    return MSSP_OK;
}

mssp_status value_truly(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                        mssp_error *err) {
    TRY(value_in_ticks(problem, profile, out, err));
    if (rounding_matters(problem->instance)) {
        valued_profile_t valued = {profile, *out};
        TRY(bound_true_values(problem, &valued, 1, out->work, err));
        TRY(raise_true_value(problem, &valued, out->work, err));
        *out = valued.found;
    }
    return MSSP_OK;
}
