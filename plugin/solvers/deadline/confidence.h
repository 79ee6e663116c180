/* The least time by which someone has arrived with a given chance. */
#ifndef MSSP_SOLVERS_DEADLINE_CONFIDENCE_H
#define MSSP_SOLVERS_DEADLINE_CONFIDENCE_H

#include "solvers/deadline/ever.h"

typedef struct {
    /* In ticks, and infinite if there is no such time. They differ only if the budget stopped. */
    double lower, upper;
    bool is_close;    /* only rationals could tell that `upper` suffices */
    uint32_t **rules; /* for a confidence of 1, a rule for each team that attains it; else NULL */
} quantile_t;

mssp_status find_quantile(number_pool_t *owner, const problem_t *problem, quantile_t *out,
                          mssp_error *err);

#endif
