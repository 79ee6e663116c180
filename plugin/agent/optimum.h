/* The own optimum: the rule that minimises the expected steps of an agent who is alone. */
#ifndef MSSP_AGENT_OPTIMUM_H
#define MSSP_AGENT_OPTIMUM_H

#include "agent/reach.h"
#include "support/budget.h"

typedef struct {
    /* The MDP's choice for each state. Where arrival cannot be made sure, a shortest path's. */
    uint32_t *choice;
    /* At least this strategy's expected steps; infinite where arrival cannot be made sure. */
    double *value;
    double accuracy;   /* this strategy needs at least value * accuracy steps */
    double optimality; /* every strategy needs at least value * optimality steps */
} optimum_t;

/* `proposal` may be NULL, or a safe choice to start from for each state that has one. */
mssp_status find_optimum(pool_t *owner, const mdp_t *mdp, const predecessors_t *predecessors,
                         const uint32_t *proposal, budget_t *budget, optimum_t *out,
                         mssp_error *err);

#endif
