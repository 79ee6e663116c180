/* Turns a method's answer into the result that the caller sees. */
#ifndef MSSP_SOLVE_RESULT_H
#define MSSP_SOLVE_RESULT_H

#include "solve/rounding.h"

/* How an answer came about. */
typedef struct {
    service_t method;
    treatment_t treatment;
    stop_reason_t stopped; /* the first stop of any stage */
    double value_at_risk;  /* of the final strategy, in ticks, or NAN */
    double widening;       /* of the gap, by rounded durations */
    /* The method's own strategy, if the option `simplify` had anything to work on; otherwise
     * zeroes. */
    strategy_size_t size_before_simplifying;
    double value_before_simplifying;
} history_t;

/* Rounds the bounds down, converts all numbers to the reward's unit, and takes over the strategy.
 * No value will exceed `ceiling`. If a bound exceeds the value by more than rounding, this fails
 * with MSSP_ERR_INTERNAL. */
mssp_status publish_result(const problem_t *problem, answer_t *answer, const history_t *history,
                           double ceiling, mssp_result **out, mssp_error *err);

#endif
