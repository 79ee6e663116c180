/* The chance that an agent of a given autonomous profile arrives by a deadline, and the time by
 * which that chance reaches a confidence. */
#ifndef MSSP_SOLVERS_DEADLINE_PROFILE_H
#define MSSP_SOLVERS_DEADLINE_PROFILE_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"
#include "objective/chance.h"

typedef struct {
    chance_t worst, best;
} chance_range_t;

/* `ticks` may be infinite. The two agree unless the budget stops, which still allows some work. */
mssp_status profile_chance(problem_t *problem, const mssp_strategy *profile, double ticks,
                           chance_range_t *out, mssp_error *err);

/* Narrows `ticks`, which encloses the first time at which the profile has the `wanted` chance. It
 * takes a fraction of a second, and works after a stop too. It decides no ties, and cannot show
 * that the time never comes. */
mssp_status narrow_profile_time(problem_t *problem, const mssp_strategy *profile, chance_t wanted,
                                mssp_interval *ticks, mssp_error *err);

#endif
