#include "objective/objective.h"

#include <float.h>

#include "model/durations.h"
#include "support/rational.h"

static bool asks(const mssp_instance *instance, mssp_question_kind kind) {
    return mssp_instance_question(instance)->kind == kind;
}

/* Where durations count as the simple fractions that they are close to, so must the deadline: a
 * move of 0.3333333333333333 is in time for a deadline of the same. */
static double whole_ticks_within(const mssp_instance *instance, const char *deadline) {
    const durations_t *durations = instance_durations(instance);
    RATIONAL(time);
    RATIONAL(tick);
    RATIONAL(noise);
    mpq_set_str(time, deadline, 10);
    mpq_set_str(tick, durations ? durations->tick : "1", 10);
    mpq_set_d(noise, durations && durations->is_noisy ? 1 + NEGLIGIBLE_ROUNDING : 1);
    mpq_div(time, time, tick);
    mpq_mul(time, time, noise);
    mpz_fdiv_q(mpq_numref(time), mpq_numref(time), mpq_denref(time));
    mpz_set_ui(mpq_denref(time), 1);
    return MIN(rational_nearest(time), DBL_MAX);
}

objective_t objective_of(const mssp_instance *instance) {
    const char *number = mssp_instance_question(instance)->number;
    objective_t objective = {SUM_OF_TERMS, .deadline = INFINITY};
    if (asks(instance, MSSP_QUESTION_DEADLINE)) {
        objective.form = TERM_AT_DEADLINE;
        objective.deadline =
            ignores_durations(instance) ? INFINITY : whole_ticks_within(instance, number);
    } else if (asks(instance, MSSP_QUESTION_CONFIDENCE)) {
        objective.form = TIME_OF_CONFIDENCE;
        objective.confidence = number;
    }
    return objective;
}

const char *cap_of(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_CAP) ? mssp_instance_question(instance)->number : NULL;
}

double value_ceiling(const mssp_instance *instance) {
    return cap_of(instance) ? mssp_instance_question_number(instance) : INFINITY;
}

bool is_over_at_start(const mssp_instance *instance) {
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_is_target(instance, agent, mssp_instance_start(instance, agent))) {
            return true;
        }
    }
    return false;
}

bool is_linear_in_durations(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_TIME) && mssp_instance_agents(instance) == 1;
}

bool ignores_durations(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_DEADLINE) && isinf(mssp_instance_question_number(instance));
}

/* No run is longer or shorter than its rounded twin by more than the error. That says nothing of
 * one term, and the time for a confidence is to stay on a grid. */
mssp_interval objective_widen(const objective_t *objective, mssp_interval value, double error) {
    if (objective->form == SUM_OF_TERMS || isinf(value.lower)) {
        return (mssp_interval){value.lower / (1 + error), value.upper * (1 + error)};
    }
    return objective_range(objective);
}

void objective_allowed_miss(const objective_t *objective, mpq_t out) {
    mpq_set_str(out, objective->confidence, 10);
    mpz_sub(mpq_numref(out), mpq_denref(out), mpq_numref(out));
    mpq_canonicalize(out);
}

void exact_value_in_unit(const mssp_instance *instance, mpq_t value) {
    if (!asks(instance, MSSP_QUESTION_DEADLINE)) {
        ticks_to_time(instance, value);
    }
}

double value_in_unit(const mssp_instance *instance, double value) {
    if (asks(instance, MSSP_QUESTION_CONFIDENCE)) {
        return time_on_grid(instance, value);
    }
    return asks(instance, MSSP_QUESTION_DEADLINE) ? value : value * mssp_instance_tick(instance);
}

double time_on_grid(const mssp_instance *instance, double ticks) {
    if (isinf(ticks * FINEST_DIVISOR)) {
        return ticks * mssp_instance_tick(instance);
    }

    RATIONAL(time);
    mpq_set_d(time, round(ticks * FINEST_DIVISOR));
    mpz_set_ui(mpq_denref(time), FINEST_DIVISOR);
    mpq_canonicalize(time);
    ticks_to_time(instance, time);
    return rational_nearest(time);
}
