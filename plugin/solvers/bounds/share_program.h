/* The linear program that proposes prices for the share bound. It says how many agents of a group
 * take each known plan, in fractions, so that their shares save most.
 *
 * It has a row for each time. If those are too many, neighbouring times share a row, and their
 * prices keep a fixed ratio. */
#ifndef MSSP_SOLVERS_BOUNDS_SHARE_PROGRAM_H
#define MSSP_SOLVERS_BOUNDS_SHARE_PROGRAM_H

#include "multiagent/search/replies.h"
#include "numeric/linear_program.h"

typedef struct {
    replies_t *replies;
    uint32_t group, agents;
    uint32_t times; /* of the window, as far as the floors have them */
    double *floor;  /* of one agent of the group, at each time */
    double *others; /* the product of the floors of all agents outside it */
    /* The times of row r run from first[r] up to, but without, first[r + 1]. Those before and after
     * all rows keep the weights of the one-reply bound. */
    uint32_t *first, row_count;
    double *unit_weight; /* of each time, if a full share of its row costs 1; or its fixed weight */
    double *price;       /* of each row, and then of one more agent */
    linear_program_t lp;
} share_program_t;

/* replies->joint must be the curve of a good profile. Check owner->failed afterwards, and free
 * `lp`.
 */
share_program_t share_program_new(pool_t *owner, replies_t *replies, const floors_t *floors,
                                  uint32_t group, uint32_t most_rows);

/* Returns what the group would gain by that plan, at the last prices. */
double share_program_add_plan(share_program_t *program, const curve_t *curve);

/* Writes the weight of each time at the new prices. */
mssp_status share_program_solve(share_program_t *program, double *weights, mssp_error *err);

#endif
