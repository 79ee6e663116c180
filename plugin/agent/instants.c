#include "agent/instants.h"

#include <string.h>

mssp_status components_of_choices(pool_t *owner, const mdp_t *mdp, const bool *allowed,
                                  components_t *out, mssp_error *err) {
    uint32_t *first_edge = POOL_NEW(owner, uint32_t, (size_t)mdp->states + 1);
    uint32_t *successor = POOL_NEW(owner, uint32_t, mdp->edges);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    uint32_t edges = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            for (uint32_t e = mdp->first_edge[c]; allowed[c] && e < mdp->first_edge[c + 1]; e++) {
                successor[edges++] = mdp->successor[e];
            }
        }
        first_edge[s + 1] = edges;
    }
    mssp_status status = find_components(owner, mdp->states, first_edge, successor, out, err);
    pool_drop(owner, first_edge);
    pool_drop(owner, successor);
    return status;
}

/* Whether the state has an instant move. Sets *loops if one can return to it at once. */
static bool has_instant_move(const mdp_t *mdp, uint32_t state, bool *loops) {
    bool found = false;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        found |= mdp->duration[c] == 0;
        for (uint32_t e = mdp->first_edge[c]; mdp->duration[c] == 0 && e < mdp->first_edge[c + 1];
             e++) {
            *loops |= mdp->successor[e] == state;
        }
    }
    return found;
}

static void keep_components(const mdp_t *mdp, const components_t *all, instants_t *out) {
    memset(out->component, 0xff, mdp->states * sizeof *out->component);
    for (uint32_t i = 0, kept = 0; i < all->count; i++) {
        bool is_cyclic = all->first[i + 1] - all->first[i] > 1;
        if (!has_instant_move(mdp, all->members[all->first[i]], &is_cyclic)) {
            continue;
        }
        for (uint32_t at = all->first[i]; at < all->first[i + 1]; at++) {
            out->component[all->members[at]] = out->count;
            out->members[kept++] = all->members[at];
        }
        out->has_cycles |= is_cyclic;
        out->is_cyclic[out->count++] = is_cyclic;
        out->first[out->count] = kept;
    }
}

mssp_status order_instant_moves(pool_t *owner, mdp_t *mdp, mssp_error *err) {
    SCRATCH_POOL(scratch);
    mdp->instants = NULL;
    mdp->longest_duration = 1;
    if (!mdp->duration) {
        return MSSP_OK;
    }
    bool *is_instant = POOL_NEW(&scratch, bool, mdp->choices), has_any = false;
    if (!is_instant) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t c = 0; c < mdp->choices; c++) {
        mdp->longest_duration = (uint32_t)MAX(mdp->longest_duration, mdp_latest(mdp, c));
        has_any |= is_instant[c] = mdp->duration[c] == 0;
    }
    if (!has_any) {
        return MSSP_OK;
    }
    components_t all;
    TRY(components_of_choices(&scratch, mdp, is_instant, &all, err));
    instants_t order = {.first = POOL_NEW(owner, uint32_t, (size_t)all.count + 1),
                        .members = POOL_NEW(owner, uint32_t, mdp->states),
                        .component = POOL_NEW(owner, uint32_t, mdp->states),
                        .is_cyclic = POOL_NEW(owner, bool, all.count)};
    if (!owner->failed) {
        keep_components(mdp, &all, &order);
        mdp->instants = pool_copy(owner, &order, 1, sizeof order);
    }
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}
