/* The own optimum: the rule that minimises the expected time of an agent who is alone. */
#ifndef MSSP_AGENT_OPTIMUM_H
#define MSSP_AGENT_OPTIMUM_H

#include "agent/reach.h"
#include "support/budget.h"

typedef struct {
    /* The MDP's choice for each state. Where arrival cannot be made sure, a shortest path's. */
    uint32_t *choice;
    /* At least this strategy's expected time; infinite where arrival cannot be made sure. */
    double *value;
    double accuracy;          /* this strategy takes at least value * accuracy */
    double optimality, slack; /* see optimum_lower_bound() */
    double moves_per_tick;    /* as count_moves_per_tick() gives it */
    uint32_t *rule;   /* if the MDP is a quotient, its owner may put the lifted choices here */
    bool is_unvalued; /* the budget stopped first, and DBL_MAX stands for every finite value */
} optimum_t;

/* No strategy needs fewer expected ticks from `state`. */
static inline double optimum_lower_bound(const optimum_t *optimum, uint32_t state) {
    double value = optimum->value[state];
    return isinf(value) ? value : MAX(value * optimum->optimality - optimum->slack, 0);
}

/* Instant moves must form no end component. `proposal` may be NULL, or a safe choice to start from
 * for each state that has one. */
mssp_status find_optimum(pool_t *owner, const mdp_t *mdp, const predecessors_t *predecessors,
                         const uint32_t *proposal, budget_t *budget, optimum_t *out,
                         mssp_error *err);

#endif
