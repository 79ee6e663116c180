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

static mssp_status evaluate_with(problem_t *problem, subject_t subject, const char *tick,
                                 rounding_t rounding, mssp_interval *out, mssp_error *err) {
    mssp_instance *finer = NULL;
    TRY(instance_with_rounding(subject.instance, subject.reward, tick, rounding, &finer, err));
    mssp_status status = evaluate_on(problem, finer, subject.profile, out, err);
    mssp_instance_free(finer);
    return status;
}

/* From malloc; NULL if memory ran out. */
static char *fine_tick(const problem_t *problem, double work) {
    double longest = instance_durations(problem->instance)->longest;
    unsigned long divisor = 1;
    while (divisor < GREATEST_DIVISOR && 10.0 * (double)divisor * (longest + 1) <= MAX_TICKS &&
           (divisor < LEAST_DIVISOR || 10.0 * (double)divisor * work <= AFFORDABLE_WORK)) {
        divisor *= 10;
    }
    mpq_t tick;
    mpq_init(tick);
    mpq_set_ui(tick, 1, divisor);
    ticks_to_time(problem->instance, tick);
    char *text = rational_text(tick);
    mpq_clear(tick);
    return text;
}

static mssp_status bracket(problem_t *problem, subject_t subject, double work, mssp_interval *out,
                           mssp_error *err) {
    if (problem->agents == 1) {
        return evaluate_with(problem, subject, instance_durations(problem->instance)->tick,
                             ROUND_NEAREST_WITH_COSTS, out, err);
    }
    if (must_hurry(problem, (size_t)work)) {
        TRY(evaluate_with(problem, subject, instance_durations(problem->instance)->tick, ROUND_UP,
                          out, err));
        out->lower = 0;
        return MSSP_OK;
    }
    char *tick = fine_tick(problem, work);
    mssp_interval below = {0}, above = {0};
    mssp_status status =
        tick ? evaluate_with(problem, subject, tick, ROUND_UP, &above, err) : FAIL_MEMORY(err);
    if (status == MSSP_OK && !must_hurry(problem, (size_t)work)) {
        status = evaluate_with(problem, subject, tick, ROUND_DOWN, &below, err);
    }
    free(tick);
    *out = (mssp_interval){below.lower, above.upper};
    return status;
}

static mssp_status bracket_profile(problem_t *problem, const mssp_strategy *profile, double work,
                                   mssp_interval *out, mssp_error *err) {
    if (!strategy_needs_clock(profile)) {
        uint32_t reward = instance_durations(problem->instance)->reward;
        return bracket(problem, (subject_t){problem->instance, reward, profile}, work, out, err);
    }
    unfolded_t unfolded;
    mssp_status status =
        unfold_clock(problem->instance, profile, problem->budget.memory, &unfolded, err);
    if (status == MSSP_OK) {
        status =
            bracket(problem, (subject_t){unfolded.instance, 0, unfolded.profile}, work, out, err);
    }
    unfolded_free(&unfolded);
    return status;
}

mssp_status evaluate_unrounded(problem_t *problem, const mssp_strategy *profile, mssp_interval *out,
                               mssp_error *err) {
    const durations_t *durations = instance_durations(problem->instance);
    evaluation_t rounded;
    TRY(evaluate_profile(problem, profile, &rounded, err));
    mssp_interval coarse = widen_by_rounding(durations, rounded.value);
    if (durations->error <= NEGLIGIBLE_ROUNDING || isinf(rounded.value.lower)) {
        *out = coarse;
        return MSSP_OK;
    }
    TRY(bracket_profile(problem, profile, (double)rounded.work, out, err));
    if (problem->budget.stopped != RUNNING) {
        *out = (mssp_interval){most(out->lower, coarse.lower), least(out->upper, coarse.upper)};
    }
    return MSSP_OK;
}
