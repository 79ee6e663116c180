/* One agent's own optimal strategy. */
#ifndef MSSP_SINGLE_OPTIMUM_H
#define MSSP_SINGLE_OPTIMUM_H

#include "graph/reach.h"
#include "solve/budget.h"

typedef struct {
    /* The arena's choice for each state. Where arrival cannot be made sure, a shortest path's. */
    uint32_t *choice;
    /* At least this strategy's expected steps; infinite where arrival cannot be made sure. */
    double *steps;
    double accuracy;   /* this strategy needs at least steps * accuracy */
    double optimality; /* every strategy needs at least steps * optimality */
} optimum;

/* `proposal` may be NULL, or a safe choice to start from for each state that has one. */
mssp_status find_optimum(pool *owner, const arena *field, const predecessors *into,
                         const uint32_t *proposal, budget *limits, optimum *out, mssp_error *err);

#endif
