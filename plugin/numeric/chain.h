/* A Markov chain with exits and costs, and its expected total cost.
 *
 * The chance of leaving a node is always the sum of what goes out, never 1 minus what stays, so a
 * loop that is left once in 10^12 steps loses no digits. */
#ifndef MSSP_NUMERIC_CHAIN_H
#define MSSP_NUMERIC_CHAIN_H

#include "support/arithmetic.h"
#include "support/budget.h"
#include "support/error.h"
#include "support/pool.h"
#include "support/wide.h"

/* A zeroed chain is empty. Nodes are added in order: first the edges, then chain_end_node().
 * Adding reports no failure; chain_solve() and `memory.failed` do. */
typedef struct {
    pool_t memory;
    VECTOR(uint32_t) first_edge; /* nodes + 1 */
    VECTOR(uint32_t) successor;  /* may repeat within a node */
    VECTOR(double) probability;
    VECTOR(double) exit; /* the chance that the run ends with this step */
    VECTOR(double) cost; /* at least 0, possibly infinite */
    bool is_optional;    /* a large error is better than a solve of minutes */
    bool stops_at_once;  /* it is of no use once the budget has stopped */
} chain_t;

static inline uint32_t chain_nodes(const chain_t *chain) {
    return (uint32_t)chain->cost.count;
}

void chain_add_edge(chain_t *chain, uint32_t successor, double probability);

void chain_end_node(chain_t *chain, double exit, double cost);
void chain_clear(chain_t *chain);
void chain_free(chain_t *chain);

/* The expected total cost from each node, which is infinite where the run may never end. A true
 * value lies between chain_lower() and chain_upper() of its value and *error.
 *
 * That holds too if the budget is overdue or its memory too small, but the error may then be 1 or
 * more. Which values are infinite is always right. */
mssp_status chain_solve(const chain_t *chain, budget_t *budget, wide_t *values, double *error,
                        mssp_error *err);

/* Replaces the mass that enters each node from outside by the node's expected visits. Mass that
 * reaches nodes from which no run ends stays at those, and counts as no visit. `is_trap` marks
 * them. Clears *is_done if the budget or underflow keeps this from finishing. */
mssp_status chain_count_visits(const chain_t *chain, budget_t *budget, double *mass, bool *is_trap,
                               bool *is_done, mssp_error *err);

static inline double chain_lower(wide_t value, double error) {
    double lower = isinf(error) ? 0 : narrow(wide_divide(value, widen(1 + error)));
    return isinf(lower) && wide_is_finite(value) ? DBL_MAX : lower;
}

static inline double chain_upper(wide_t value, double error) {
    return error < 1 ? narrow(wide_divide(value, widen(1 - error))) : INFINITY;
}

#endif
