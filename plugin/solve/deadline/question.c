#include "solve/deadline/question.h"

#include <float.h>
#include <string.h>

#include "model/durations.h"
#include "support/arithmetic.h"
#include "support/rational.h"

mssp_status refuse_chance(const mssp_instance *instance, const char *what, mssp_error *err) {
    return asks_chance(instance)
               ? FAIL(err, MSSP_ERR_ARGUMENT, "%s is for an expected time, not for a %s", what,
                      mssp_question_name(mssp_instance_question(instance)->kind))
               : MSSP_OK;
}

static bool is_endless(const mssp_question *deadline) {
    return strcmp(deadline->number, "inf") == 0;
}

/* Where durations count as the simple fractions that they are close to, so must the deadline: a
 * move of 0.3333333333333333 is in time for a deadline of the same. */
static void allow_for_noise(const mssp_instance *instance, mpq_t ticks) {
    if (!mssp_instance_is_rounded(instance) ||
        instance_durations(instance)->error > NEGLIGIBLE_ROUNDING) {
        return;
    }
    mpq_t factor;
    mpq_init(factor);
    mpq_set_d(factor, 1 + NEGLIGIBLE_ROUNDING);
    mpq_mul(ticks, ticks, factor);
    mpq_clear(factor);
}

double deadline_ticks(const mssp_question *deadline, const mssp_instance *instance) {
    if (is_endless(deadline)) {
        return INFINITY;
    }
    mpq_t time, tick;
    mpq_inits(time, tick, NULL);
    mpq_set_str(time, deadline->number, 10);
    mpq_set_ui(tick, 1, 1);
    ticks_to_time(instance, tick);
    mpq_div(time, time, tick);
    allow_for_noise(instance, time);
    mpz_fdiv_q(mpq_numref(time), mpq_numref(time), mpq_denref(time));
    mpz_set_ui(mpq_denref(time), 1);
    double ticks = least(rational_nearest(time), DBL_MAX);
    mpq_clears(time, tick, NULL);
    return ticks;
}

void allowed_miss(const mssp_question *confidence, mpq_t out) {
    mpq_set_str(out, confidence->number, 10);
    mpz_sub(mpq_numref(out), mpq_denref(out), mpq_numref(out));
    mpq_canonicalize(out);
}

double time_of_ticks(const mssp_instance *instance, double ticks) {
    if (isinf(ticks)) {
        return ticks;
    }
    mpq_t time;
    mpq_init(time);
    mpq_set_d(time, ticks);
    ticks_to_time(instance, time);
    double nearest = rational_nearest(time);
    mpq_clear(time);
    return nearest;
}

bool rounding_matters(const mssp_instance *instance) {
    return mssp_instance_is_rounded(instance) &&
           instance_durations(instance)->error > NEGLIGIBLE_ROUNDING &&
           !is_endless(mssp_instance_question(instance));
}
