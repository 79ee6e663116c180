/* Whether an agent that follows a policy is caught in instant moves. */
#ifndef MSSP_AGENT_CIRCLING_H
#define MSSP_AGENT_CIRCLING_H

#include "agent/forward.h"

typedef struct {
    bool *is_seen; /* false between searches */
    uint32_t *queue;
    size_t work; /* in edges */
} circling_search_t;

/* `states` is that of the largest MDP. Check owner->failed afterwards. */
circling_search_t circling_search_new(pool_t *owner, size_t states);

/* True only if the policy makes instant moves from `state` for ever without arriving, and at least
 * in the states that it then returns to. So an agent that circles meets such a state with
 * probability 1. The policy is asked with a mass of 0. */
bool is_circling(circling_search_t *search, const mdp_t *mdp, const policy_t *policy,
                 uint32_t state);

#endif
