#include "agent/circling.h"

#include "agent/instants.h"

circling_search_t circling_search_new(pool_t *owner, size_t states) {
    return (circling_search_t){.is_seen = POOL_NEW(owner, bool, states),
                               .queue = POOL_NEW(owner, uint32_t, states)};
}

/* A set of states that instant moves never leave and always return to lies within one component, so
 * the search ends at the first way out of that. */
bool is_circling(circling_search_t *search, const mdp_t *mdp, const policy_t *policy,
                 uint32_t state) {
    const instants_t *instants = mdp->instants;
    uint32_t component = instants ? instants->component[state] : NONE, count = 0;
    if (component == NONE || !instants->is_cyclic[component]) {
        return false;
    }
    bool is_closed = true;
    search->queue[count++] = state;
    search->is_seen[state] = true;
    for (uint32_t head = 0; head < count && is_closed; head++) {
        uint32_t choice = policy_choice(policy, search->queue[head], 0);
        is_closed = mdp->duration[choice] == 0 && mdp->arrive[choice] == 0;
        for (uint32_t e = mdp->first_edge[choice]; is_closed && e < mdp->first_edge[choice + 1];
             e++, search->work++) {
            uint32_t next = mdp->successor[e];
            is_closed = instants->component[next] == component;
            if (!search->is_seen[next]) {
                search->is_seen[next] = true;
                search->queue[count++] = next;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        search->is_seen[search->queue[i]] = false;
    }
    return is_closed;
}
