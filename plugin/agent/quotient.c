#include "agent/quotient.h"

#include <string.h>

#include "agent/instants.h"

typedef struct {
    pool_t memory;
    const mdp_t *mdp;
    quotient_t *quotient;
    components_t components;
    uint32_t *internal_count; /* for each state */
    uint32_t *queue;
} search_t;

/* A state that loses its last internal choice is in no end component, and neither is a choice that
 * can enter it. Following that up at once saves a search for components for each such state. */
static void remove_choice(search_t *search, uint32_t choice) {
    const predecessors_t *into = &search->quotient->predecessors;
    bool *is_internal = search->quotient->is_internal;
    uint32_t count = 0;
    is_internal[choice] = false;
    search->queue[count++] = choice;
    while (count > 0) {
        uint32_t state = into->state_of[search->queue[--count]];
        if (--search->internal_count[state] > 0) {
            continue;
        }
        for (uint32_t i = into->first[state]; i < into->first[state + 1]; i++) {
            if (is_internal[into->choice[i]]) {
                is_internal[into->choice[i]] = false;
                search->queue[count++] = into->choice[i];
            }
        }
    }
}

/* Returns whether any internal choice could leave its strongly connected component. */
static bool remove_leaving_choices(search_t *search) {
    const mdp_t *mdp = search->mdp;
    const components_t *components = &search->components;
    quotient_t *quotient = search->quotient;
    for (uint32_t i = 0; i < components->count; i++) {
        for (uint32_t at = components->first[i]; at < components->first[i + 1]; at++) {
            quotient->representative[components->members[at]] =
                components->members[components->first[i]];
        }
    }
    bool removed = false;
    for (uint32_t c = 0; c < mdp->choices; c++) {
        uint32_t own = quotient->representative[quotient->predecessors.state_of[c]];
        for (uint32_t e = mdp->first_edge[c];
             quotient->is_internal[c] && e < mdp->first_edge[c + 1]; e++) {
            if (quotient->representative[mdp->successor[e]] != own) {
                remove_choice(search, c);
                removed = true;
            }
        }
    }
    return removed;
}

/* The usual decomposition into maximal end components, of the instant choices that cannot arrive.
 */
static mssp_status find_end_components(search_t *search, mssp_error *err) {
    const mdp_t *mdp = search->mdp;
    bool *is_internal = search->quotient->is_internal;
    for (uint32_t c = 0; c < mdp->choices; c++) {
        is_internal[c] = mdp->duration[c] == 0 && mdp->arrive[c] == 0;
        search->internal_count[search->quotient->predecessors.state_of[c]] += is_internal[c];
    }
    do {
        pool_drop(&search->memory, search->components.first);
        pool_drop(&search->memory, search->components.members);
        pool_drop(&search->memory, search->components.position);
        TRY(components_of_choices(&search->memory, mdp, is_internal, &search->components, err));
    } while (remove_leaving_choices(search));
    return MSSP_OK;
}

static void add_choice(quotient_t *quotient, const mdp_t *original, uint32_t choice) {
    mdp_t *mdp = &quotient->mdp;
    quotient->source_choice[mdp->choices] = choice;
    mdp_copy_choice(mdp, original, choice, 1, 0);
}

static void add_state(const search_t *search, uint32_t state) {
    quotient_t *quotient = search->quotient;
    const components_t *components = &search->components;
    const uint32_t *first_choice = search->mdp->first_choice;
    mdp_t *mdp = &quotient->mdp;
    if (quotient->representative[state] != state) {
        mdp->successor[mdp->edges] = quotient->representative[state];
        mdp->probability[mdp->edges++] = 1;
        quotient->source_choice[mdp->choices++] = NONE;
        mdp->first_edge[mdp->choices] = mdp->edges;
    }
    for (uint32_t at = components->position[state];
         at < search->mdp->states && quotient->representative[components->members[at]] == state;
         at++) {
        uint32_t member = components->members[at];
        for (uint32_t c = first_choice[member]; c < first_choice[member + 1]; c++) {
            if (!quotient->is_internal[c]) {
                add_choice(quotient, search->mdp, c);
            }
        }
    }
    mdp->first_choice[++mdp->states] = mdp->choices;
}

static mssp_status collapse(pool_t *owner, search_t *search, mssp_error *err) {
    const mdp_t *original = search->mdp;
    quotient_t *quotient = search->quotient;
    quotient->representative = POOL_NEW(owner, uint32_t, original->states);
    quotient->is_internal = POOL_NEW(owner, bool, original->choices);
    search->internal_count = POOL_NEW(&search->memory, uint32_t, original->states);
    search->queue = POOL_NEW(&search->memory, uint32_t, original->choices);
    TRY(search->memory.failed ? FAIL_MEMORY(err)
                              : find_predecessors(owner, original, &quotient->predecessors, err));
    TRY(find_end_components(search, err));
    if (!memchr(quotient->is_internal, true, original->choices)) {
        *quotient = (quotient_t){.original = original, .mdp = *original};
        return MSSP_OK;
    }
    /* Each member has an internal choice, whose place the way to the representative takes. */
    mdp_t *mdp = &quotient->mdp;
    *mdp = mdp_allocate_like(owner, original, original->states, original->choices, original->edges);
    quotient->source_choice = POOL_NEW(owner, uint32_t, original->choices);
    quotient->is_lifted = POOL_NEW(owner, bool, original->states);
    quotient->lifted = POOL_NEW(owner, state_choice_t, original->states);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < original->states; s++) {
        add_state(search, s);
    }
    mdp->starts = original->starts;
    mdp->arrived = original->arrived;
    mdp->model_state = original->model_state;
    mdp->mdp_state = original->mdp_state;
    mdp->under_way = original->under_way;
    mdp->earliest = original->earliest;
    predecessors_t predecessors;
    TRY(find_predecessors(&search->memory, mdp, &predecessors, err));
    return find_distances(owner, mdp, &predecessors, err);
}

mssp_status quotient_build(pool_t *owner, const mdp_t *mdp, quotient_t *out, mssp_error *err) {
    *out = (quotient_t){.original = mdp, .mdp = *mdp};
    if (!mdp->instants || !mdp->instants->has_cycles) {
        return MSSP_OK;
    }
    search_t search = {.mdp = mdp, .quotient = out};
    RELEASE_ON_RETURN(search.memory);
    return collapse(owner, &search, err);
}

/* Breadth first, backward along internal choices. Each member can then get nearer, and none can
 * leave, so the state is reached with probability 1. */
uint32_t quotient_lift(const quotient_t *quotient, uint32_t choice) {
    const predecessors_t *into = &quotient->predecessors;
    uint32_t source = quotient->source_choice[choice], count = 0;
    if (source != NONE) {
        quotient->lifted[count++] = (state_choice_t){into->state_of[source], source};
        quotient->is_lifted[into->state_of[source]] = true;
    }
    for (uint32_t head = 0; head < count; head++) {
        uint32_t reached = quotient->lifted[head].state;
        for (uint32_t i = into->first[reached]; i < into->first[reached + 1]; i++) {
            state_choice_t nearer = {into->state_of[into->choice[i]], into->choice[i]};
            if (quotient->is_internal[nearer.choice] && !quotient->is_lifted[nearer.state]) {
                quotient->is_lifted[nearer.state] = true;
                quotient->lifted[count++] = nearer;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        quotient->is_lifted[quotient->lifted[i].state] = false;
    }
    return count;
}

void quotient_lift_rule(const quotient_t *quotient, const uint32_t *choice, uint32_t *out) {
    if (!quotient_is_proper(quotient)) {
        memcpy(out, choice, quotient->mdp.states * sizeof *out);
        return;
    }
    for (uint32_t s = 0; s < quotient->mdp.states; s++) {
        for (uint32_t i = quotient_lift(quotient, choice[s]); i-- > 0;) {
            out[quotient->lifted[i].state] = quotient->lifted[i].choice;
        }
    }
}
