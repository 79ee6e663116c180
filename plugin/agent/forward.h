/* The forward pass: where one agent may be as time goes by, and its chance of not having arrived.
 * Evaluation, best replies and the bounds of a search all follow an agent with it. */
#ifndef MSSP_AGENT_FORWARD_H
#define MSSP_AGENT_FORWARD_H

#include "agent/mdp.h"
#include "support/tolerances.h"

/* A distribution over states, as a list. A state stays listed when its mass underflows, since a
 * value is infinite as soon as a dead end can be reached at all. */
typedef struct {
    VECTOR(uint32_t) states;
    VECTOR(double) mass;
} distribution_t;

/* The choice of an agent that is in `state` at the pass's time with chance `mass`. NONE takes that
 * mass out of the pass. */
typedef uint32_t chooser_t(void *context, uint32_t state, double mass);

typedef struct {
    const uint32_t *rule; /* a choice for each state, unless there is a `choose` */
    chooser_t *choose;
    void *context;
} policy_t;

/* Scratch that any number of passes can share. */
typedef struct {
    pool_t *owner;
    double *mass;     /* that has entered each state in this step; 0 between steps */
    bool *is_entered; /* likewise */
    uint32_t *entered;
    size_t entered_count;
    size_t work; /* in edges and states */
} forward_scratch_t;

/* A zeroed pass may be started, and started again. */
typedef struct {
    const mdp_t *mdp;
    uint32_t time;
    distribution_t now;
    double survival; /* the chance of not having arrived by `time` */
} forward_t;

/* `states` is that of the largest MDP. These report failure in scratch->owner->failed. */
forward_scratch_t forward_scratch_new(pool_t *owner, size_t states);
void forward_start(forward_t *pass, forward_scratch_t *scratch, const mdp_t *mdp, uint32_t start);

/* For forward_step() alone, like the next. */
void forward_end_step(forward_t *pass, forward_scratch_t *scratch);

/* Whether a state is new cannot be predicted, so it is written down first and counted after. */
static inline void forward_send(forward_scratch_t *scratch, const mdp_t *mdp, uint32_t choice,
                                double mass) {
    uint32_t first = mdp->first_edge[choice], end = mdp->first_edge[choice + 1];
    size_t count = scratch->entered_count;
    for (uint32_t e = first; e < end; e++) {
        uint32_t next = mdp->successor[e];
        scratch->entered[count] = next;
        count += !scratch->is_entered[next];
        scratch->is_entered[next] = true;
        scratch->mass[next] += mass * mdp->probability[e];
    }
    scratch->entered_count = count;
    scratch->work += end > first ? end - first + 1 : 0;
}

/* Inline, so that a policy's `choose` becomes part of the loop. */
static inline void forward_step(forward_t *pass, forward_scratch_t *scratch,
                                const policy_t *policy) {
    const distribution_t *now = &pass->now;
    for (size_t i = 0; i < now->states.count; i++) {
        uint32_t state = now->states.at[i];
        double mass = now->mass.at[i] > VANISHING_CHANCE ? now->mass.at[i] : 0;
        uint32_t choice =
            policy->choose ? policy->choose(policy->context, state, mass) : policy->rule[state];
        if (choice != NONE) {
            forward_send(scratch, pass->mdp, choice, mass);
        }
    }
    forward_end_step(pass, scratch);
}

#endif
