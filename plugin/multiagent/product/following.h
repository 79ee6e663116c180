/* Lets the agents in an explorer follow policies of their own. Each slot's MDP must come from
 * mdp_with_caught_state(). */
#ifndef MSSP_MULTIAGENT_PRODUCT_FOLLOWING_H
#define MSSP_MULTIAGENT_PRODUCT_FOLLOWING_H

#include "agent/pass/circling.h"
#include "multiagent/product/explorer.h"

/* Gives a slot its policy's choice, if it is to choose. An agent that circles in instant moves is
 * put in the caught state instead, where it is idle whatever its plan says of later ticks. Call
 * explorer_join_choices() after the last slot. */
static inline void follow_own_policy(explorer_t *explorer, uint32_t slot, const policy_t *policy,
                                     circling_search_t *search) {
    const mdp_t *mdp = explorer->slots.mdp[slot];
    uint32_t state = explorer->states[slot];
    if (!explorer_is_to_choose(explorer, slot)) {
        return;
    }
    if (is_circling(search, mdp, policy, state)) {
        explorer->states[slot] = caught_state(mdp);
    } else {
        explorer->choices[slot] = policy_choice(policy, state, 0);
    }
}

#endif
