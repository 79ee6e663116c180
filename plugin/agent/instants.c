#include "agent/instants.h"

#include <string.h>

/* The sweeps that bound the moves within a cycle may cover this many states beyond the cycle's own
 * number, after which the bound is finite. */
enum { SPARE_SWEEP_WORK = 1000000 };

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

static mssp_status find_order(pool_t *owner, pool_t *scratch, mdp_t *mdp, mssp_error *err) {
    bool *is_instant = POOL_NEW(scratch, bool, mdp->choices), has_any = false;
    if (!is_instant) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t c = 0; c < mdp->choices; c++) {
        mdp->longest_duration = (uint32_t)more(mdp->longest_duration, mdp->duration[c]);
        has_any |= is_instant[c] = mdp->duration[c] == 0;
    }
    if (!has_any) {
        return MSSP_OK;
    }
    components_t all;
    TRY(components_of_choices(scratch, mdp, is_instant, &all, err));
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

mssp_status order_instant_moves(pool_t *owner, mdp_t *mdp, mssp_error *err) {
    pool_t scratch = {0};
    mdp->instants = NULL;
    mdp->longest_duration = 1;
    mssp_status status = mdp->duration ? find_order(owner, &scratch, mdp, err) : MSSP_OK;
    pool_release(&scratch);
    return status;
}

/* The most expected instant moves from `state`, given those from the other states. */
static double most_moves(const mdp_t *mdp, uint32_t state, const double *moves) {
    double highest = 0;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        double sum = 0, leave = mdp->arrive[c];
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (mdp->successor[e] != state) {
                sum += mdp->probability[e] * moves[mdp->successor[e]];
                leave += mdp->probability[e];
            }
        }
        if (mdp->duration[c] == 0) {
            highest = most(highest, leave > 0 ? 1 + sum / leave : INFINITY);
        }
    }
    return highest;
}

/* Value iteration from below. Once a backup would raise no member by more than r < 1, each move
 * lowers the expectation of `moves` by at least 1 - r, so moves / (1 - r) is an upper bound. */
static void bound_cycle(const mdp_t *mdp, const uint32_t *members, uint32_t size, double *moves) {
    double rise = INFINITY;
    for (size_t sweep = 0; sweep <= size + SPARE_SWEEP_WORK / size && rise > 0.5; sweep++) {
        for (uint32_t i = 0; i < size; i++) {
            moves[members[i]] = most_moves(mdp, members[i], moves);
        }
        rise = 0;
        for (uint32_t i = 0; i < size; i++) {
            double now = moves[members[i]];
            rise = isinf(now) ? rise
                              : most(rise, most_moves(mdp, members[i], moves) - now + 1e-15 * now);
        }
    }
    for (uint32_t i = 0; i < size; i++) {
        moves[members[i]] = rise < 1 ? moves[members[i]] / (1 - rise) : INFINITY;
    }
}

mssp_status count_moves_per_tick(const mdp_t *mdp, double *out, mssp_error *err) {
    const instants_t *order = mdp->instants;
    *out = 1;
    if (!order) {
        return MSSP_OK;
    }
    pool_t scratch = {0};
    double *moves = POOL_NEW(&scratch, double, mdp->states);
    if (!moves) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < order->count; i++) {
        bound_cycle(mdp, order->members + order->first[i], order->first[i + 1] - order->first[i],
                    moves);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        *out = most(*out, 1 + moves[s]);
    }
    pool_release(&scratch);
    return MSSP_OK;
}
