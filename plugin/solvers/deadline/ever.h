/* The best chance of ever arriving. */
#ifndef MSSP_SOLVERS_DEADLINE_EVER_H
#define MSSP_SOLVERS_DEADLINE_EVER_H

#include "multiagent/problem.h"
#include "objective/chance.h"

typedef struct {
    uint32_t **rules;  /* for each team, a choice for each state of its MDP */
    chance_t value;    /* under those */
    chance_t bound;    /* no strategy does better */
    factor_t *factors; /* in rationals, the optimum of each group, which they attain; or NULL */
} ever_t;

/* The factors are found if `exactly` is set, unless the budget stops. The rest holds in any case.
 */
mssp_status find_best_ever(number_pool_t *owner, const problem_t *problem, bool exactly,
                           ever_t *out, mssp_error *err);

#endif
