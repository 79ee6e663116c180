/* What each plan of a profile does over time in the states where it has departures, and how much
 * each of those decisions matters. */
#ifndef MSSP_SOLVERS_SIMPLIFY_DECISIONS_H
#define MSSP_SOLVERS_SIMPLIFY_DECISIONS_H

#include "multiagent/problem.h"

/* A departure, or a moment at which an agent may follow its rule in such a state. */
typedef struct {
    uint32_t plan, state, time, choice; /* the state and the choice as a strategy names them */
    bool is_departure;
    /* The expected number of the plan's agents who make it while nobody has arrived. */
    double weight;
} decision_t;

/* In order of plan, state and time. */
typedef VECTOR(decision_t) decisions_t;

/* With `only_departures`, the moments at which the rule is followed are left out. */
mssp_status list_decisions(pool_t *owner, problem_t *problem, const mssp_strategy *profile,
                           bool only_departures, decisions_t *out, mssp_error *err);

static inline bool same_plan_and_state(const decision_t *a, const decision_t *b) {
    return a->plan == b->plan && a->state == b->state;
}

#endif
