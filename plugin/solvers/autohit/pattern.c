#include "solvers/autohit/pattern.h"

/* `latest` holds 1 + the last link made to each state. */
static void link_state(pool_t *owner, pattern_t *shape, uint32_t s, uint32_t *latest) {
    const mdp_t *mdp = &shape->mdp;
    bool is_gate = false;
    for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
        is_gate |= mdp->arrive[c] > 0;
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t target = mdp->successor[e];
            if (latest[target] <= shape->first_link[s]) {
                shape->link_target[shape->links] = target;
                latest[target] = ++shape->links;
                shape->first_in[target + 2]++;
            }
            shape->link_of[e] = latest[target] - 1;
        }
    }
    shape->first_link[s + 1] = shape->links;
    shape->nearest[s] = (uint32_t)fewer(s > 0 ? shape->nearest[s - 1] : NONE, mdp->distance[s]);
    if (is_gate) {
        (void)VECTOR_PUSH(owner, shape->gates, s);
    }
}

static void group_by_target(pattern_t *shape) {
    for (uint32_t s = 0; s < shape->mdp.states; s++) {
        shape->first_in[s + 2] += shape->first_in[s + 1];
    }
    for (uint32_t s = 0; s < shape->mdp.states; s++) {
        for (uint32_t link = shape->first_link[s]; link < shape->first_link[s + 1]; link++) {
            shape->in_slot[link] = shape->first_in[shape->link_target[link] + 1]++;
            shape->in_source[shape->in_slot[link]] = s;
        }
    }
}

mssp_status pattern_build(pool_t *owner, const mdp_t *plain, uint32_t memory, pattern_t *out,
                          mssp_error *err) {
    *out = (pattern_t){.mdp = *plain};
    if (memory > 1) {
        TRY(mdp_with_memory(owner, plain, memory, &out->mdp, err));
    }
    size_t states = out->mdp.states, edges = out->mdp.edges;
    out->first_link = POOL_NEW(owner, uint32_t, states + 1);
    out->first_in = POOL_NEW(owner, uint32_t, states + 2);
    out->nearest = POOL_NEW(owner, uint32_t, states);
    out->link_target = POOL_NEW(owner, uint32_t, edges);
    out->link_of = POOL_NEW(owner, uint32_t, edges);
    out->in_source = POOL_NEW(owner, uint32_t, edges);
    out->in_slot = POOL_NEW(owner, uint32_t, edges);
    uint32_t *latest = POOL_NEW(owner, uint32_t, states);
    for (uint32_t s = 0; s < states && !owner->failed; s++) {
        link_state(owner, out, s, latest);
    }
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    pool_drop(owner, latest);
    group_by_target(out);
    return MSSP_OK;
}

state_range_t pattern_range(const pattern_t *shape, uint32_t step, uint32_t left) {
    state_range_t range = {0, 0};
    for (uint32_t high = shape->mdp.states; range.end < high;) {
        uint32_t middle = range.end + (high - range.end) / 2;
        bool reached = shape->mdp.earliest[middle] <= step;
        range.end = reached ? middle + 1 : range.end;
        high = reached ? high : middle;
    }
    for (uint32_t high = range.end; range.begin < high;) {
        uint32_t middle = range.begin + (high - range.begin) / 2;
        bool too_far = shape->nearest[middle] > left;
        range.begin = too_far ? middle + 1 : range.begin;
        high = too_far ? high : middle;
    }
    return range;
}
