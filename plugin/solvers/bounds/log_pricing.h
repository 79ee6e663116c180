/* The least price of any one plan, where a curve S costs the sum over t of p(t) log S(t). */
#ifndef MSSP_SOLVERS_BOUNDS_LOG_PRICING_H
#define MSSP_SOLVERS_BOUNDS_LOG_PRICING_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/replies.h"

/* Below this, S counts as this. So log S is finite, and docs/proofs.md shows that the bound holds.
 */
static inline double least_counted(double price) {
    return price / M_E;
}

typedef struct {
    replies_t *replies;
    const floors_t *floors;
    uint32_t group;
    const double *price; /* for each time of the window before its horizon; 0 leaves it out */
} log_prices_t;

double log_price(const log_prices_t *prices, const double *survival);

/* Leaves in replies->found a plan that costs no more than the curve, and returns its price. */
double improve_log_price(const log_prices_t *prices, const double *survival);

typedef struct {
    double known;     /* the price of some plan */
    double tolerance; /* the bound need come no nearer to that */
    double quota;     /* for replies->work */
} log_search_t;

/* A lower bound on the price of every plan. Sets *found and stops if it meets a plan that is
 * cheaper than the known one by more than the tolerance, which it leaves in replies->found.
 * The splits of its boxes are added to `witness`. */
mssp_status bound_log_price(const log_prices_t *prices, log_search_t limits, double *bound,
                            bool *found, bound_t *witness, mssp_error *err);

#endif
