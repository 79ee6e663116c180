/* The chance that an agent of a given autonomous profile arrives by a deadline. */
#ifndef MSSP_SOLVERS_DEADLINE_PROFILE_H
#define MSSP_SOLVERS_DEADLINE_PROFILE_H

#include "solvers/deadline/chance.h"

typedef struct {
    chance_t worst, best;
} chance_range_t;

/* `ticks` may be infinite. The two agree unless the budget stops, which still allows some work. */
mssp_status profile_chance(problem_t *problem, const mssp_strategy *profile, double ticks,
                           chance_range_t *out, mssp_error *err);

#endif
