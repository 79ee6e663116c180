#include "agent/pass/circling.h"

#include <string.h>

circling_search_t circling_search_new(pool_t *owner, size_t states) {
    return (circling_search_t){.is_seen = POOL_NEW(owner, bool, states),
                               .queue = POOL_NEW(owner, uint32_t, states)};
}

/* A set of states that instant moves never leave and always return to lies within one component, so
 * the search ends at the first way out of that. */
bool is_circling(circling_search_t *search, const mdp_t *mdp, const policy_t *policy,
                 uint32_t state) {
    const instants_t *instants = mdp->instants;
    uint32_t component = cycle_of(mdp, state), count = 0;
    if (component == NONE) {
        return false;
    }
    bool is_closed = true;
    search->queue[count++] = state;
    search->is_seen[state] = true;
    for (uint32_t head = 0; head < count && is_closed; head++) {
        uint32_t choice = policy_choice(policy, search->queue[head], 0);
        is_closed = mdp->duration[choice] == 0 && mdp->arrive[choice] == 0;
        for (uint32_t e = mdp->first_edge[choice]; is_closed && e < mdp->first_edge[choice + 1];
             e++) {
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

/* A copy of an array with one more element; NULL for NULL. */
static void *extended(pool_t *owner, const void *array, size_t count, const void *last,
                      size_t size) {
    char *copy = array ? POOL_NEW(owner, char, (count + 1) * size) : NULL;
    if (copy) {
        memcpy(copy, array, count * size);
        memcpy(copy + count * size, last, size);
    }
    return copy;
}

const mdp_t *mdp_with_caught_state(pool_t *owner, const mdp_t *mdp) {
    if (!mdp_has_instant_cycles(mdp)) {
        return mdp;
    }
    const uint32_t none = NONE;
    const under_way_t at_rest = {0, NONE};
    mdp_t copy = *mdp;
    copy.states++;
    copy.first_choice = extended(owner, mdp->first_choice, copy.states, &mdp->choices, sizeof none);
    copy.model_state = extended(owner, mdp->model_state, mdp->states, &none, sizeof none);
    copy.distance = extended(owner, mdp->distance, mdp->states, &none, sizeof none);
    copy.under_way = extended(owner, mdp->under_way, mdp->states, &at_rest, sizeof at_rest);
    copy.earliest = copy.shortest_choice = NULL;
    return pool_copy(owner, &copy, 1, sizeof copy);
}
