/* What is minimised. Only this folder knows the kinds of question.
 *
 * S_i(t) is the chance that agent i has not arrived by tick t, and the *joint curve* G(t) the
 * chance that the run is not over by then. Every value is a function of G that rises with it:
 *
 *     the expected time    the sum of G(t) over all t
 *     a deadline T         G(T)
 *     a confidence Q       the least T with G(T) <= 1 - Q
 *     a cvar A             the sum of min(1, G(t) / A) over all t
 * A run is over once enough agents have arrived, or the timer that transform/reduce.h makes of a
 * cap. tally.h computes G and the weights of a best reply, and tail.h bounds the terms of G that
 * are not computed. */
#ifndef MSSP_OBJECTIVE_OBJECTIVE_H
#define MSSP_OBJECTIVE_OBJECTIVE_H

#include <gmp.h>
#include <math.h>
#include <mssp/evaluate.h>
#include <mssp/question.h>

#include "support/arithmetic.h"

typedef enum { SUM_OF_TERMS, TERM_AT_DEADLINE, TIME_OF_CONFIDENCE } objective_form_t;

/* Whose arrivals end the run. */
typedef struct {
    uint32_t needed; /* further ones; those who have arrived already count as never arriving */
    uint32_t agents; /* without the timer */
    uint32_t timer;  /* the team whose arrival is enough although more are needed, or NONE */
} quorum_t;

typedef struct {
    objective_form_t form;
    quorum_t quorum;
    double share;           /* of the times, the worst, whose mean a sum is; 1 except for a cvar */
    double deadline;        /* in whole ticks; may be infinite */
    const char *confidence; /* owned by the instance */
} objective_t;

objective_t objective_of(const mssp_instance *instance);

static inline bool is_tail_risk(const objective_t *objective) {
    return objective->share < 1;
}

/* What a time adds to a sum, if G is `late` then. */
static inline double objective_term(const objective_t *objective, double late) {
    return is_tail_risk(objective) ? MIN(late / objective->share, 1) : late;
}

/* Whether that term and all later ones are in proportion to G. The first such time is the value at
 * risk, so a tie is not left to rounding. */
static inline bool is_past_threshold(const objective_t *objective, double late) {
    return late <= objective->share * (1 + 1e-12);
}

/* Given lower bounds on G at `count` times, the latest of them that can be the value at risk of a
 * strategy whose value exceeds the sum of their terms by less than `room`. */
uint32_t latest_threshold(const objective_t *objective, const double *late, uint32_t count,
                          double room);

/* Whether G rises by at least the sum of what each agent's excess over its floor would add alone.
 */
static inline bool gains_add_up(const objective_t *objective) {
    return objective->quorum.needed == 1;
}

/* The instance's cap as "n/d" or "n", or NULL. */
const char *cap_of(const mssp_instance *instance);

/* The cap, or infinity. No value exceeds it, but the timer's duration is rounded like any other, so
 * an upper bound on a value may. */
double value_ceiling(const mssp_instance *instance);

bool has_value_at_risk(const mssp_instance *instance);

/* Whether the run is over before anybody moves, so that the value is 0. */
bool is_over_at_start(const mssp_instance *instance);

/* Whether the value is linear in the durations, as one agent's expected time is. */
bool is_linear_in_durations(const mssp_instance *instance);

/* Whether the value is the same for all durations, as the chance of ever arriving is. */
bool ignores_durations(const mssp_instance *instance);

/* Whether the value depends on more than the mean duration of each choice. */
static inline bool needs_spread_of_durations(const mssp_instance *instance) {
    return !is_linear_in_durations(instance) && !ignores_durations(instance);
}

/* Where every value lies. */
static inline mssp_interval objective_range(const objective_t *objective) {
    return (mssp_interval){0, objective->form == TERM_AT_DEADLINE ? 1 : INFINITY};
}

/* Bounds on a value, given those with durations that are off by at most the share `error`. */
mssp_interval objective_widen(const objective_t *objective, mssp_interval value, double error);

/* 1 less the confidence. */
void objective_allowed_miss(const objective_t *objective, mpq_t out);

/* Solvers count ticks, and users the reward's unit. These convert a value, which may be a chance.
 */
double value_in_unit(const mssp_instance *instance, double value);
void exact_value_in_unit(const mssp_instance *instance, mpq_t value);

/* Rounded durations are valued on grids with a power of ten of parts to a tick, up to this many. */
enum { FINEST_DIVISOR = 1000 };

/* The length of a time on such a grid, without a trace of the rounding of `ticks`. */
double time_on_grid(const mssp_instance *instance, double ticks);

#endif
