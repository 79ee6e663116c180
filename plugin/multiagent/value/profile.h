/* The value of an autonomous profile. */
#ifndef MSSP_MULTIAGENT_VALUE_PROFILE_H
#define MSSP_MULTIAGENT_VALUE_PROFILE_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"

/* Smaller terms matter only to a gap that is all but closed. */
#define VISIBLE_TERM 1e-7

/* The `horizon` and `slow` of a profile tell a search how far to look ahead. */
typedef struct {
    mssp_interval value;
    uint32_t horizon;     /* the terms that were summed */
    bool slow;            /* whether the terms after them still matter */
    size_t work;          /* in edges */
    double value_at_risk; /* of a cvar; infinite if the sum ended before it */
    uint32_t visible;     /* the terms before the first below VISIBLE_TERM, or 0 */
    mssp_interval chance; /* of meeting the deadline, if there is one */
} evaluation_t;

/* A stopped budget shortens the work but still allows some, so that a solver that was interrupted
 * can value what it returns. */
mssp_status evaluate_profile(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err);

/* The same, but gives up with an infinite upper bound once the value is known to pass `ceiling`. */
mssp_status evaluate_profile_below(problem_t *problem, const mssp_strategy *profile, double ceiling,
                                   evaluation_t *out, mssp_error *err);

/* How far a search or a bound looks ahead, given a profile's evaluation. Where all of its agents
 * together have surely arrived, one of them may still be under way, and so may those of a slightly
 * different profile. */
enum { SPARE_STEPS = 12 };

static inline uint32_t horizon_past(const evaluation_t *evaluation) {
    return evaluation->horizon + SPARE_STEPS;
}

/* The length at which the curves of multiagent/product/curves.h cover most configurations. */
size_t length_past(const problem_t *problem, const evaluation_t *profile);

#endif
