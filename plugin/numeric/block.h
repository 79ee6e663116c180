/* The equations of one strongly connected component of a chain, and four ways to solve them:
 *
 *     exit[i] * x[i] + sum over edges of probability * (x[i] - x[successor]) = cost[i]
 *
 * Edges that leave the component are already folded into `exit` and `cost`. There are no self-loops
 * and no repeated edges, and some exit is positive. */
#ifndef MSSP_NUMERIC_BLOCK_H
#define MSSP_NUMERIC_BLOCK_H

#include <stdint.h>

#include "support/budget.h"
#include "support/error.h"
#include "support/pool.h"
#include "support/wide.h"

typedef struct {
    uint32_t size;
    uint32_t *first_edge, *successor;
    double *probability;
    wide_t *exit, *cost, *x;
    budget_t *budget;
    bool stops_at_once;
    /* For block_factor() alone: `cost` is the mass that enters each node, and x its expected
     * visits. */
    bool counts_visits;
    size_t room; /* the bytes that a method may allocate */
} block_t;

/* Counts work. Once this is true, each method leaves x as far as it got. */
static inline bool block_must_stop(const block_t *block, size_t work) {
    return (block->stops_at_once ? budget_spend : budget_is_overdue)(block->budget, work);
}

/* The residual bounds the relative error, and this is near what a double can show. */
static const double SMALL_RESIDUAL = 1e-14;

/* An operation on wide numbers, in the budget's units. */
enum { WIDE_WORK = 4 };

/* Of one pass over the equations in doubles, whose successors may lie anywhere in memory. */
static inline size_t block_pass_work(const block_t *block) {
    return 2 * ((size_t)block->first_edge[block->size] + 2 * (size_t)block->size);
}

/* Subtraction-free elimination, accurate to rounding however slowly the component mixes. Cubic. */
mssp_status block_eliminate(pool_t *scratch, block_t *block, bool *is_done, mssp_error *err);

/* Gauss-Seidel sweeps; false if they converge too slowly to be worth finishing. */
bool block_iterate(block_t *block);

/* A Krylov method, for as long as every few rounds divide the residual by `worthwhile_gain`. */
mssp_status block_krylov(pool_t *scratch, block_t *block, double worthwhile_gain, mssp_error *err);

/* Sparse LU with iterative refinement; nothing, if the fill-in would cost over `max_flops` or
 * exceed the room. */
mssp_status block_factor(block_t *block, double max_flops, bool *was_tried, mssp_error *err);

/* By how much x misses each equation. */
void block_residuals(const block_t *block, double *out);

/* Whether x misses none by more than rounding explains. */
bool block_is_solved(const block_t *block);

/* The most by which x misses an equation, rounding included. */
double block_residual(const block_t *block);

#endif
