/* Linear programs, and the only door to GLPK, which must neither print nor abort:
 *
 *     maximise objective . x   subject to   rows . x <= limits,   0 <= x <= caps */
#ifndef MSSP_LP_PROGRAM_H
#define MSSP_LP_PROGRAM_H

#include "solve/budget.h"
#include "support/error.h"
#include "support/pool.h"

/* A zeroed program is empty. Adding reports no failure; program_solve() does. */
typedef struct {
    pool memory;
    VECTOR(double) objective, caps, limits;
    VECTOR(int) entry_row, entry_column; /* in GLPK's numbering, from 1 */
    VECTOR(double) entry_value;
} program;

void program_add_column(program *lp, double objective, double cap);
void program_add_row(program *lp, double limit);
/* Rows and columns count from 0 and may be added later. No pair may be given twice. */
void program_add_entry(program *lp, size_t row, size_t column, double value);
void program_free(program *lp);

/* Fills `x` for the columns and `prices` for the rows; either may be NULL. If the budget stops it
 * first, it returns MSSP_OK with neither filled. */
mssp_status program_solve(const program *lp, budget *limits, double *x, double *prices,
                          mssp_error *err);

#endif
