/* The best plans against a finite deadline. Each follows the own optimum but for its departures. */
#ifndef MSSP_SOLVERS_DEADLINE_PLAN_H
#define MSSP_SOLVERS_DEADLINE_PLAN_H

#include "multiagent/problem.h"
#include "objective/chance.h"

/* A profile for the agents of a problem. */
typedef struct {
    mssp_strategy *strategy; /* owned; NULL if the budget stopped the work */
    chance_t value;          /* it does at least this well */
    chance_t bound;          /* no strategy does better */
    factor_t *factors; /* in rationals, the optimum of each group, which it attains; or NULL */
} planned_t;

/* The factors are found if `exactly` is set, and belong to `owner`. */
mssp_status plan_for_horizon(number_pool_t *owner, const problem_t *problem, uint32_t horizon,
                             bool exactly, planned_t *out, mssp_error *err);

#endif
