/* What a solve does about durations that are no multiples of its tick. docs/durations.md has the
 * rules. */
#ifndef MSSP_SOLVE_ROUNDING_H
#define MSSP_SOLVE_ROUNDING_H

#include "multiagent/search/answer.h"
#include "objective/services.h"

typedef enum {
    NO_ROUNDING,      /* it changes nothing */
    SPEAK_OF_ROUNDED, /* the answer is that of the rounded model */
    PAY_TRUE_COSTS,   /* the value is linear, so the search can count the true durations */
    WIDEN_BY_NOISE,   /* the rounded answer is the true one, up to a negligible share */
    BRACKET           /* the value is found by rounding up, and the bound by rounding down */
} treatment_t;

mssp_status choose_treatment(const mssp_instance *instance, service_t method,
                             const mssp_options *options, treatment_t *out, mssp_error *err);

/* Makes an answer for the rounded durations one for the true ones, by WIDEN_BY_NOISE or BRACKET.
 * Sets *widening to what that adds to its gap. */
mssp_status undo_rounding(problem_t *problem, service_t method, treatment_t treatment,
                          answer_t *answer, double *widening, mssp_error *err);

#endif
