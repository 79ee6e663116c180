/* The decision problem: is there a strategy that takes at most B steps in expectation? */
#ifndef MSSP_VERDICT_H
#define MSSP_VERDICT_H

#include <mssp/solve.h>

MSSP_BEGIN_API

enum { MSSP_MAX_BOUND_LENGTH = 10000000 }; /* characters; enough for every gadget's bound */

typedef enum {
    MSSP_VERDICT_UNKNOWN,
    MSSP_VERDICT_YES, /* the result's strategy takes at most B */
    MSSP_VERDICT_NO   /* every strategy of the kind that `lower_bound` speaks of takes more */
} mssp_verdict;

/* "unknown", "yes" or "no". */
MSSP_API const char *mssp_verdict_name(mssp_verdict verdict);

/* Compares the result's outcome, value, lower bound and fraction with `bound`, which is a fraction
 * or a decimal and stands for itself; any other text is MSSP_ERR_INPUT. A double counts only if it
 * clears the bound by 1e-11 of itself. `too_close`, unless NULL, tells whether the verdict is
 * unknown for lack of precision, which the option `exact` cures. */
MSSP_API mssp_status mssp_result_verdict(const mssp_result *result, const char *bound,
                                         mssp_verdict *out, bool *too_close, mssp_error *err);

typedef enum {
    MSSP_NO_THRESHOLD,
    MSSP_BELOW,
    MSSP_AT_MOST,
    MSSP_ABOVE,
    MSSP_AT_LEAST
} mssp_relation;

/* Whether the optimal value stands in this relation to `threshold`. With MSSP_AT_MOST, that is
 * mssp_result_verdict(). MSSP_NO_THRESHOLD is MSSP_ERR_ARGUMENT. */
MSSP_API mssp_status mssp_result_compare(const mssp_result *result, mssp_relation relation,
                                         const char *threshold, mssp_verdict *out, bool *too_close,
                                         mssp_error *err);

MSSP_END_API
#endif
