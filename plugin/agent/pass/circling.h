/* Whether an agent that follows a policy is caught in instant moves. */
#ifndef MSSP_AGENT_PASS_CIRCLING_H
#define MSSP_AGENT_PASS_CIRCLING_H

#include "agent/instants.h"
#include "agent/pass/forward.h"

typedef struct {
    bool *is_seen; /* false between searches */
    uint32_t *queue;
} circling_search_t;

/* `states` is that of the largest MDP. Check owner->failed afterwards. */
circling_search_t circling_search_new(pool_t *owner, size_t states);

/* True only if the policy makes instant moves from `state` for ever without arriving, and at least
 * in the states that it then returns to. So an agent that circles meets such a state with
 * probability 1. The policy is asked with a mass of 0. */
bool is_circling(circling_search_t *search, const mdp_t *mdp, const policy_t *policy,
                 uint32_t state);

static inline bool mdp_has_instant_cycles(const mdp_t *mdp) {
    return mdp->instants && mdp->instants->has_cycles;
}

/* The MDP itself unless it has cycles of instant moves. Otherwise a copy with one more state, the
 * caught state, for an agent that circles in them. That has no choices, no distance and no state of
 * the model. Check owner->failed afterwards. */
const mdp_t *mdp_with_caught_state(pool_t *owner, const mdp_t *mdp);

/* Of such a result; NONE if it has none. */
static inline uint32_t caught_state(const mdp_t *mdp) {
    return mdp_has_instant_cycles(mdp) ? mdp->states - 1 : NONE;
}

#endif
