#include "objective/objective.h"

#include <float.h>

#include "model/instance.h"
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

/* Nothing more is needed if the run is over at the start. */
static quorum_t quorum_of(const mssp_instance *instance) {
    ending_t ending = instance_ending(instance);
    uint32_t agents = mssp_instance_agents(instance) - ending.has_timer;
    quorum_t quorum = {ending.arrivals, agents,
                       ending.has_timer ? mssp_instance_team(instance, agents) : NONE};
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance) && quorum.needed > 0; agent++) {
        uint32_t start = mssp_instance_start(instance, agent);
        if (start == ending.arrived || mssp_instance_is_target(instance, agent, start)) {
            quorum.needed = agent < agents ? quorum.needed - 1 : 0;
        }
    }
    return quorum;
}

static double share_of(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_CVAR) ? mssp_instance_question_number(instance) : 1;
}

objective_t objective_of(const mssp_instance *instance) {
    const char *number = mssp_instance_question(instance)->number;
    objective_t objective = {SUM_OF_TERMS, quorum_of(instance), share_of(instance),
                             .deadline = INFINITY};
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

/* Before its value at risk, each term of a strategy is 1. */
uint32_t latest_threshold(const objective_t *objective, const double *late, uint32_t count,
                          double room) {
    uint32_t threshold = 0;
    for (; is_tail_risk(objective) && threshold < count; threshold++) {
        double lacking = 1 - objective_term(objective, late[threshold]);
        room -= lacking;
        if (lacking > 0 && room <= 0) {
            break;
        }
    }
    return threshold;
}

bool has_value_at_risk(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_CVAR);
}

const char *cap_of(const mssp_instance *instance) {
    return asks(instance, MSSP_QUESTION_CAP) ? mssp_instance_question(instance)->number : NULL;
}

double value_ceiling(const mssp_instance *instance) {
    return cap_of(instance) ? mssp_instance_question_number(instance) : INFINITY;
}

bool is_over_at_start(const mssp_instance *instance) {
    return quorum_of(instance).needed == 0;
}

bool is_linear_in_durations(const mssp_instance *instance) {
    return (asks(instance, MSSP_QUESTION_TIME) ||
            (asks(instance, MSSP_QUESTION_CVAR) && share_of(instance) == 1)) &&
           mssp_instance_agents(instance) == 1;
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
