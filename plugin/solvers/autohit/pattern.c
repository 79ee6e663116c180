#include "solvers/autohit/pattern.h"

/* `latest` holds 1 + the last link made to each state. */
static void link_state(pool_t *owner, pattern_t *pattern, uint32_t s, uint32_t *latest) {
    const mdp_t *mdp = &pattern->mdp;
    bool can_arrive = false;
    for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
        can_arrive |= mdp->arrive[c] > 0;
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t successor = mdp->successor[e];
            if (latest[successor] <= pattern->first_link[s]) {
                pattern->link_successor[pattern->links] = successor;
                latest[successor] = ++pattern->links;
                pattern->first_in[successor + 2]++;
            }
            pattern->link_of[e] = latest[successor] - 1;
        }
    }
    pattern->first_link[s + 1] = pattern->links;
    pattern->nearest[s] = (uint32_t)MIN(s > 0 ? pattern->nearest[s - 1] : NONE, mdp->distance[s]);
    if (can_arrive) {
        (void)VECTOR_PUSH(owner, pattern->exit_states, s);
    }
}

static void group_by_successor(pattern_t *pattern) {
    for (uint32_t s = 0; s < pattern->mdp.states; s++) {
        pattern->first_in[s + 2] += pattern->first_in[s + 1];
    }
    for (uint32_t s = 0; s < pattern->mdp.states; s++) {
        for (uint32_t link = pattern->first_link[s]; link < pattern->first_link[s + 1]; link++) {
            pattern->in_position[link] = pattern->first_in[pattern->link_successor[link] + 1]++;
            pattern->in_source[pattern->in_position[link]] = s;
        }
    }
}

/* An agent that is under way has no say, so all of its choices are made to keep its memory. */
static void keep_memory_under_way(const mdp_t *plain, uint32_t memory, mdp_t *mdp) {
    for (uint32_t pair = 0; pair < mdp->states; pair++) {
        if (!mdp_is_under_way(plain, pair / memory)) {
            continue;
        }
        uint32_t end = mdp->first_edge[mdp->first_choice[pair + 1]];
        for (uint32_t e = mdp->first_edge[mdp->first_choice[pair]]; e < end; e++) {
            mdp->successor[e] = mdp->successor[e] / memory * memory + pair % memory;
        }
    }
}

static mssp_status add_timed_links(pool_t *owner, pattern_t *pattern, uint32_t horizon,
                                   mssp_error *err) {
    pattern->timed = POOL_NEW(owner, timed_pattern_t, 1);
    if (!pattern->timed) {
        return FAIL_MEMORY(err);
    }
    TRY(timed_pattern_build(owner, &pattern->mdp, horizon, pattern->timed, err));
    pattern->links = (uint32_t)pattern->timed->links.count;
    pattern->pairs = pattern->timed->series_size;
    return MSSP_OK;
}

mssp_status pattern_build(pool_t *owner, const mdp_t *plain, uint32_t memory, uint32_t horizon,
                          pattern_t *out, mssp_error *err) {
    *out = (pattern_t){.mdp = *plain};
    if (memory > 1) {
        TRY(mdp_with_memory(owner, plain, memory, &out->mdp, err));
        keep_memory_under_way(plain, memory, &out->mdp);
    }
    if (plain->duration) {
        return add_timed_links(owner, out, horizon, err);
    }
    size_t states = out->mdp.states, edges = out->mdp.edges;
    out->first_link = POOL_NEW(owner, uint32_t, states + 1);
    out->first_in = POOL_NEW(owner, uint32_t, states + 2);
    out->nearest = POOL_NEW(owner, uint32_t, states);
    out->link_successor = POOL_NEW(owner, uint32_t, edges);
    out->link_of = POOL_NEW(owner, uint32_t, edges);
    out->in_source = POOL_NEW(owner, uint32_t, edges);
    out->in_position = POOL_NEW(owner, uint32_t, edges);
    uint32_t *latest = POOL_NEW(owner, uint32_t, states);
    for (uint32_t s = 0; s < states && !owner->failed; s++) {
        link_state(owner, out, s, latest);
    }
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    pool_drop(owner, latest);
    group_by_successor(out);
    return MSSP_OK;
}

state_range_t pattern_range(const pattern_t *pattern, uint32_t step, uint32_t left) {
    state_range_t range = {0, 0};
    for (uint32_t high = pattern->mdp.states; range.end < high;) {
        uint32_t middle = range.end + (high - range.end) / 2;
        bool reached = pattern->mdp.earliest[middle] <= step;
        range.end = reached ? middle + 1 : range.end;
        high = reached ? high : middle;
    }
    for (uint32_t high = range.end; range.begin < high;) {
        uint32_t middle = range.begin + (high - range.begin) / 2;
        bool too_far = pattern->nearest[middle] > left;
        range.begin = too_far ? middle + 1 : range.begin;
        high = too_far ? high : middle;
    }
    return range;
}
