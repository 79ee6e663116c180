/* The least price of any one plan, where a curve S costs the sum over t of p(t) log S(t). */
#ifndef MSSP_SOLVERS_BOUNDS_LOG_PRICING_H
#define MSSP_SOLVERS_BOUNDS_LOG_PRICING_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/replies.h"
#include "support/heap.h"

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

/* A search for a plan that costs less than a target, which proves more and more that there is none.
 */
typedef struct {
    pool_t memory;
    log_prices_t prices;
    double target;         /* boxes with a bound at or above it are given up */
    double settled;        /* the least bound of those that cannot be split, or the target */
    VECTOR(double) limits; /* of each box, the low ones and then the high ones */
    VECTOR(uint32_t) node; /* of each box, in the tree of splits */
    VECTOR(uint32_t) unused;
    VECTOR(split_t) splits; /* the witness so far */
    heap_t open;
    double *intercept; /* of each time's secant; its slope is the weight of the reply */
    double *error;     /* scratch for each time */
} box_search_t;

/* Reports failure in search->memory, which is the caller's to release. The prices must stay as they
 * are. */
void box_search_open(box_search_t *search, log_prices_t prices, double target);

/* Goes on until replies->work passes `quota`. Sets *found and stops if it meets a plan below the
 * target, which it leaves in replies->found. */
mssp_status box_search_run(box_search_t *search, double quota, bool *found, mssp_error *err);

/* Whether more work could raise the bound. */
bool box_search_is_open(const box_search_t *search);

/* No plan costs less. */
static inline double box_search_bound(const box_search_t *search) {
    return MIN(search->settled, search->open.count > 0 ? search->open.at[0].key : INFINITY);
}

#endif
