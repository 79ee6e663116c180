#include "multiagent/value/rounded.h"

#include <stdlib.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "multiagent/value/profile.h"
#include "multiagent/value/unfold.h"
#include "support/rational.h"

/* The fine grid divides a tick by a power of ten between these. That multiplies the work of an
 * evaluation by about as much, which is kept to a fraction of a second. */
enum { LEAST_DIVISOR = 10, GREATEST_DIVISOR = 1000 };
static const double AFFORDABLE_WORK = 1e7;

/* An evaluation of more work than this is not repeated on a finer grid once the budget has stopped.
 */
enum { WORK_DESPITE_STOP = 1 << 18 };

/* After a stop, bounds that are further apart than this share show an unfinished evaluation. */
static const double FINISHED_WIDTH = 1e-6;

bool must_hurry(const problem_t *problem, size_t work) {
    return problem->budget.stopped != RUNNING && work > WORK_DESPITE_STOP;
}

/* A profile without departures, and the instance and reward that it is valued on. */
typedef struct {
    const mssp_instance *instance;
    uint32_t reward;
    const mssp_strategy *profile;
} subject_t;

/* The finer problem continues the budget of the given one. */
static mssp_status evaluate_on(problem_t *problem, const mssp_instance *finer,
                               const mssp_strategy *profile, mssp_interval *out, mssp_error *err) {
    problem_t fine;
    evaluation_t found = {0};
    mssp_status status =
        problem_build_within(&fine, finer, problem->options, &problem->budget, err);
    if (status == MSSP_OK) {
        status = evaluate_profile(&fine, profile, &found, err);
    }
    budget_absorb(&problem->budget, &fine.budget);
    problem_free(&fine);
    double ratio = mssp_instance_tick(finer) / mssp_instance_tick(problem->instance);
    *out = (mssp_interval){found.value.lower * ratio, found.value.upper * ratio};
    return status;
}

/* Durations rounded to a multiple of 1 / `divisor` ticks. */
typedef struct {
    uint32_t divisor;
    rounding_t rounding;
} grid_t;

static mssp_status evaluate_with(problem_t *problem, subject_t subject, grid_t grid,
                                 mssp_interval *out, mssp_error *err) {
    mpq_t length;
    mpq_init(length);
    mpq_set_ui(length, 1, grid.divisor);
    ticks_to_time(problem->instance, length);
    char *tick = rational_text(length);
    mpq_clear(length);
    mssp_instance *finer = NULL;
    mssp_status status = tick ? instance_with_rounding(subject.instance, subject.reward, tick,
                                                       grid.rounding, &finer, err)
                              : FAIL_MEMORY(err);
    if (status == MSSP_OK) {
        status = evaluate_on(problem, finer, subject.profile, out, err);
    }
    mssp_instance_free(finer);
    free(tick);
    return status;
}

static mssp_status evaluate_on_grid(problem_t *problem, const mssp_strategy *profile, grid_t grid,
                                    mssp_interval *out, mssp_error *err) {
    if (!strategy_needs_clock(profile)) {
        uint32_t reward = instance_durations(problem->instance)->reward;
        return evaluate_with(problem, (subject_t){problem->instance, reward, profile}, grid, out,
                             err);
    }
    unfolded_t unfolded;
    mssp_status status =
        unfold_clock(problem->instance, profile, problem->budget.memory, &unfolded, err);
    if (status == MSSP_OK) {
        status = evaluate_with(problem, (subject_t){unfolded.instance, 0, unfolded.profile}, grid,
                               out, err);
    }
    unfolded_free(&unfolded);
    return status;
}

static uint32_t affordable_divisor(const problem_t *problem, size_t work) {
    double longest = instance_durations(problem->instance)->longest;
    uint32_t divisor = 1;
    while (divisor < GREATEST_DIVISOR && 10.0 * divisor * (longest + 1) <= MAX_TICKS &&
           (divisor < LEAST_DIVISOR || 10.0 * divisor * (double)work <= AFFORDABLE_WORK)) {
        divisor *= 10;
    }
    return divisor;
}

static bool needs_grid(const problem_t *problem, const valued_profile_t *valued) {
    return instance_durations(problem->instance)->error > NEGLIGIBLE_ROUNDING &&
           isfinite(valued->value.lower);
}

/* Lowers all upper bounds to those with the durations rounded up, or none if a stop intervenes. */
static mssp_status round_all_up(problem_t *problem, valued_profile_t *profiles, size_t count,
                                uint32_t divisor, mssp_error *err) {
    mssp_interval found[MAX_COMPARED_PROFILES];
    for (size_t i = 0; i < count; i++) {
        found[i] = profiles[i].value;
        if (needs_grid(problem, &profiles[i])) {
            TRY(evaluate_on_grid(problem, profiles[i].profile, (grid_t){divisor, ROUND_UP},
                                 &found[i], err));
            bool is_unfinished = problem->budget.stopped != RUNNING &&
                                 !(found[i].upper <= found[i].lower * (1 + FINISHED_WIDTH));
            if (is_unfinished && count > 1) {
                return MSSP_OK;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        profiles[i].value.upper = least(profiles[i].value.upper, found[i].upper);
    }
    problem->fine_divisor = divisor;
    return MSSP_OK;
}

/* One agent's expected time is linear in the durations, so the true ones can be its costs. */
static mssp_status unround_alone(problem_t *problem, valued_profile_t *valued, mssp_error *err) {
    mssp_interval found;
    TRY(evaluate_on_grid(problem, valued->profile, (grid_t){1, ROUND_NEAREST_WITH_COSTS}, &found,
                         err));
    bool may_be_unfinished = problem->budget.stopped != RUNNING;
    valued->value = may_be_unfinished ? (mssp_interval){most(found.lower, valued->value.lower),
                                                        least(found.upper, valued->value.upper)}
                                      : found;
    return MSSP_OK;
}

mssp_status unround_values(problem_t *problem, valued_profile_t *profiles, size_t count,
                           size_t work, mssp_error *err) {
    for (size_t i = 0; i < count; i++) {
        profiles[i].value =
            widen_by_rounding(instance_durations(problem->instance), profiles[i].value);
        if (problem->agents == 1 && needs_grid(problem, &profiles[i])) {
            TRY(unround_alone(problem, &profiles[i], err));
        }
    }
    if (problem->agents == 1) {
        return MSSP_OK;
    }
    if (problem->fine_divisor > 0) {
        return round_all_up(problem, profiles, count, problem->fine_divisor, err);
    }
    /* Whole ticks come first: they cost a tenth or less, and remain if a stop ends the rest. */
    TRY(round_all_up(problem, profiles, count, 1, err));
    return must_hurry(problem, work)
               ? MSSP_OK
               : round_all_up(problem, profiles, count, affordable_divisor(problem, work), err);
}

mssp_status raise_unrounded_value(problem_t *problem, valued_profile_t *valued, size_t work,
                                  mssp_error *err) {
    if (problem->fine_divisor == 0 || !needs_grid(problem, valued) || must_hurry(problem, work)) {
        return MSSP_OK;
    }
    mssp_interval found;
    TRY(evaluate_on_grid(problem, valued->profile, (grid_t){problem->fine_divisor, ROUND_DOWN},
                         &found, err));
    valued->value.lower = least(most(valued->value.lower, found.lower), valued->value.upper);
    return MSSP_OK;
}

mssp_status evaluate_unrounded(problem_t *problem, const mssp_strategy *profile, mssp_interval *out,
                               mssp_error *err) {
    evaluation_t rounded;
    TRY(evaluate_profile(problem, profile, &rounded, err));
    valued_profile_t valued = {profile, rounded.value};
    TRY(unround_values(problem, &valued, 1, rounded.work, err));
    TRY(raise_unrounded_value(problem, &valued, rounded.work, err));
    *out = valued.value;
    return MSSP_OK;
}
