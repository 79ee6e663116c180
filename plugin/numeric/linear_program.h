/* Linear programs, and the only caller of GLPK, which must neither print nor abort:
 *
 *     maximise objective . x   subject to   rows . x <= limits,   0 <= x <= caps */
#ifndef MSSP_NUMERIC_LINEAR_PROGRAM_H
#define MSSP_NUMERIC_LINEAR_PROGRAM_H

#include "support/budget.h"
#include "support/error.h"
#include "support/pool.h"

/* A zeroed program is empty. Adding reports no failure; program_solve() does. */
typedef struct {
    pool_t memory;
    VECTOR(double) objective, caps, limits;
    VECTOR(int) entry_row, entry_column; /* in GLPK's numbering, from 1 */
    VECTOR(double) entry_value;
    VECTOR(int) basis; /* of the last optimum: the status of each row, then of each column */
    size_t basis_rows;
    bool prefers_dual; /* the primal simplex method is then tried only if the dual one fails */
} linear_program_t;

void program_add_column(linear_program_t *lp, double objective, double cap);
void program_add_row(linear_program_t *lp, double limit);
/* Rows and columns count from 0 and may be added later. No pair may be given twice. */
void program_add_entry(linear_program_t *lp, size_t row, size_t column, double value);
void program_free(linear_program_t *lp);

/* Fills `x` for the columns and `prices` for the rows; either may be NULL. If the budget stops it
 * first, it returns MSSP_OK with neither filled. A program that has only gained columns since its
 * last solution goes on from there. */
mssp_status program_solve(linear_program_t *lp, budget_t *budget, double *x, double *prices,
                          mssp_error *err);

#endif
