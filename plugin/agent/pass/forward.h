/* The forward pass: where one agent may be as time goes by, and its chance of not having arrived.
 * Evaluation, best replies and the bounds of a search all follow an agent with it. */
#ifndef MSSP_AGENT_PASS_FORWARD_H
#define MSSP_AGENT_PASS_FORWARD_H

#include "agent/pass/calendar.h"
#include "support/budget.h"
#include "support/tolerances.h"

/* A distribution over states, as a list. A state stays listed when its mass underflows, since a
 * value is infinite as soon as a dead end can be reached at all. */
typedef struct {
    VECTOR(uint32_t) states;
    VECTOR(double) mass;
} distribution_t;

/* The choice of an agent that is in `state` at the pass's time with chance `mass`. It is asked once
 * for each state and time. NONE sets that mass aside: it stays counted as not arrived. */
typedef uint32_t chooser_t(void *context, uint32_t state, double mass);

typedef struct {
    const uint32_t *rule; /* a choice for each state, unless there is a `choose` */
    chooser_t *choose;
    void *context;
} policy_t;

/* Scratch that any number of passes can share. */
typedef struct forward_scratch {
    pool_t *owner;
    double *mass;     /* that has entered each state in this step; 0 between steps */
    bool *is_entered; /* likewise */
    uint32_t *entered;
    double arriving; /* the mass that has entered a target in this step; 0 between steps */
    size_t entered_count;
    size_t work; /* in edges and states */
    budget_t *budget;
    /* The budget kept a cycle of instant moves from being followed. Its mass was set aside, so from
     * that step on the chances of not having arrived are only upper bounds. */
    bool was_cut_short;
    struct instant_scratch *instants;
    size_t states;
} forward_scratch_t;

/* A zeroed pass may be started, and started again on the same MDP. */
typedef struct forward {
    const mdp_t *mdp;
    uint32_t time;
    distribution_t now;  /* of the agents that have a move to make at `time` */
    calendar_t calendar; /* of those that are under way then */
    double set_aside;    /* by the policy, or because it circles in instant moves for ever */
    bool can_circle;     /* whether the latter can happen, however unlikely */
    double unarrived;    /* the sum of those three; instant moves at `time` may still lower it */
    double arrived;  /* before `time`, summed directly so that a small chance keeps its digits */
    double arriving; /* at `time`, so far */
} forward_t;

/* `states` is that of the largest MDP. These report failure in scratch->owner->failed. */
forward_scratch_t forward_scratch_new(pool_t *owner, size_t states, budget_t *budget);
void forward_start(forward_t *pass, forward_scratch_t *scratch, const mdp_t *mdp, uint32_t start);

/* Puts more mass in a state, at the present time. A pass that starts in NONE has no other. */
void forward_add(forward_t *pass, forward_scratch_t *scratch, uint32_t state, double mass);

/* Whether no agent is left, not even with a vanishing chance, but those that were set aside. */
static inline bool forward_is_empty(const forward_t *pass) {
    return pass->now.states.count + pass->calendar.count + pass->calendar.busy_rings.count == 0;
}

/* Visits all mass that has not arrived, but that which was set aside. */
void forward_visit_mass(const forward_t *pass, mass_visitor_t *visit, void *context);

/* The next five are parts of forward_step(). This one moves what has entered into pass->now. */
void forward_end_step(forward_t *pass, forward_scratch_t *scratch);

double forward_timed_step(forward_t *pass, forward_scratch_t *scratch, const policy_t *policy);

static inline uint32_t policy_choice(const policy_t *policy, uint32_t state, double mass) {
    return policy->choose ? policy->choose(policy->context, state, mass) : policy->rule[state];
}

/* With NONE, the mass arrives. */
static inline void forward_enter(forward_scratch_t *scratch, uint32_t state, double mass) {
    if (state == NONE) {
        scratch->arriving += mass;
        return;
    }
    scratch->entered[scratch->entered_count] = state;
    scratch->entered_count += !scratch->is_entered[state];
    scratch->is_entered[state] = true;
    scratch->mass[state] += mass;
}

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
    scratch->arriving += mass * mdp->arrive[choice];
    scratch->work += end > first ? end - first + 1 : 0;
}

/* Makes the moves of pass->time and goes on to the next tick. Returns the chance of not having
 * arrived by the time that it began with. Inline, so that `choose` becomes part of the loop. */
static inline double forward_step(forward_t *pass, forward_scratch_t *scratch,
                                  const policy_t *policy) {
    if (pass->mdp->duration) {
        policy_t copy = *policy;
        return forward_timed_step(pass, scratch, &copy);
    }
    const distribution_t *now = &pass->now;
    double survival = pass->unarrived;
    for (size_t i = 0; i < now->states.count; i++) {
        double mass = now->mass.at[i] > VANISHING_CHANCE ? now->mass.at[i] : 0;
        uint32_t choice = policy_choice(policy, now->states.at[i], mass);
        if (choice != NONE) {
            forward_send(scratch, pass->mdp, choice, mass);
        } else {
            pass->set_aside += mass;
        }
    }
    forward_end_step(pass, scratch);
    return survival;
}

#endif
