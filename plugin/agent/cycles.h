/* The least expected cost of leaving a cycle of instant moves, from each of its members.
 *
 * Within one tick such a cycle is a small MDP of its own. Value iteration on it takes as many
 * rounds as an agent makes moves, which may be billions, so this is policy iteration.
 * docs/proofs.md shows why the results are lower bounds wherever that ends. */
#ifndef MSSP_AGENT_CYCLES_H
#define MSSP_AGENT_CYCLES_H

#include "agent/instants.h"
#include "support/budget.h"
#include "support/wide.h"

typedef struct {
    pool_t *owner;
    const mdp_t *mdp;
    budget_t *budget;
    /* The input, for each choice of a member: its expected cost, leaving out what follows its
     * instant edges to members. It is +infinity for a choice that is not allowed. */
    double *cost;
    double *value;    /* the output, for each state that is a member */
    uint32_t *choice; /* for each state; the policy of one call is the first of the next */
    uint32_t *place;  /* of each state among the members of its component */
    wide_t *trial;    /* the policy's value, for each place */
    double *moves;    /* see count_moves_per_tick(), for each state; NULL until it is needed */
} cycle_solver_t;

/* This and the next report failure in owner->failed. */
cycle_solver_t cycle_solver_new(pool_t *owner, const mdp_t *mdp, budget_t *budget);

/* `least` is below every value: 0 if no cost is negative, and otherwise negative, in which case no
 * finite cost may be positive. Members from which some policy never leaves may come out as `least`.
 * False if the budget is overdue, and the values then mean nothing. */
bool cycle_solve(cycle_solver_t *solver, uint32_t component, double least);

/* At least the expected number of moves that any strategy makes from any state, up to and with the
 * first that takes time. A move that is repeated until it leaves its state counts once. This is
 * infinite if instant moves form an end component, and may be if the budget stops. */
mssp_status count_moves_per_tick(const mdp_t *mdp, budget_t *budget, double *out, mssp_error *err);

#endif
