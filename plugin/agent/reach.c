#include "agent/reach.h"

#include <string.h>

#include "agent/instants.h"
#include "support/heap.h"

mssp_status find_predecessors(pool_t *owner, const mdp_t *mdp, predecessors_t *out,
                              mssp_error *err) {
    out->first = POOL_NEW(owner, uint32_t, (size_t)mdp->states + 2);
    out->choice = POOL_NEW(owner, uint32_t, mdp->edges);
    out->edge = POOL_NEW(owner, uint32_t, mdp->edges);
    out->state_of = POOL_NEW(owner, uint32_t, mdp->choices);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    /* A counting sort. The counts stand two places on, so that the sums stand one place on, and
     * placing the edges moves each sum to the beginning of the next state's edges. */
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            out->state_of[c] = s;
            for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
                out->first[mdp->successor[e] + 2] += mdp->successor[e] != s;
            }
        }
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        out->first[s + 2] += out->first[s + 1];
    }
    for (uint32_t c = 0; c < mdp->choices; c++) {
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (mdp->successor[e] != out->state_of[c]) {
                uint32_t place = out->first[mdp->successor[e] + 1]++;
                out->choice[place] = c;
                out->edge[place] = e;
            }
        }
    }
    return MSSP_OK;
}

/* Breadth first from the targets along the `allowed` choices, or all of them if that is NULL. */
static void search_backward(const mdp_t *mdp, const predecessors_t *predecessors,
                            const bool *allowed, uint32_t *distance, uint32_t *queue) {
    uint32_t count = 0;
    memset(distance, 0xff, mdp->states * sizeof *distance);
    for (uint32_t c = 0; c < mdp->choices; c++) {
        if (mdp->arrive[c] > 0 && (!allowed || allowed[c]) &&
            distance[predecessors->state_of[c]] != 1) {
            distance[predecessors->state_of[c]] = 1;
            queue[count++] = predecessors->state_of[c];
        }
    }
    for (uint32_t head = 0; head < count; head++) {
        uint32_t reached = queue[head];
        for (uint32_t i = predecessors->first[reached]; i < predecessors->first[reached + 1]; i++) {
            uint32_t s = predecessors->state_of[predecessors->choice[i]];
            if (distance[s] == NONE && (!allowed || allowed[predecessors->choice[i]])) {
                distance[s] = distance[reached] + 1;
                queue[count++] = s;
            }
        }
    }
}

static void offer_path(pool_t *scratch, heap_t *queue, mdp_t *mdp, uint32_t state, uint32_t choice,
                       uint32_t distance) {
    if (distance < mdp->distance[state]) {
        mdp->distance[state] = distance;
        mdp->shortest_choice[state] = choice;
        heap_push(scratch, queue, distance, state);
    }
}

/* Dijkstra's algorithm from the targets. False if memory ran out. */
static bool find_timed_distances(mdp_t *mdp, const predecessors_t *predecessors) {
    SCRATCH_POOL(scratch);
    heap_t queue = {0};
    memset(mdp->distance, 0xff, mdp->states * sizeof *mdp->distance);
    memcpy(mdp->shortest_choice, mdp->first_choice, mdp->states * sizeof *mdp->shortest_choice);
    for (uint32_t c = 0; c < mdp->choices; c++) {
        if (mdp->arrive[c] > 0) {
            offer_path(&scratch, &queue, mdp, predecessors->state_of[c], c,
                       mdp_soonest(mdp, c, mdp->first_edge[c + 1]));
        }
    }
    while (queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        uint32_t reached = nearest.item;
        for (uint32_t i = predecessors->first[reached];
             nearest.key == mdp->distance[reached] && i < predecessors->first[reached + 1]; i++) {
            uint32_t c = predecessors->choice[i];
            offer_path(
                &scratch, &queue, mdp, predecessors->state_of[c], c,
                add_ticks(mdp->distance[reached], mdp_soonest(mdp, c, predecessors->edge[i])));
        }
    }
    return !scratch.failed;
}

/* An agent that cannot arrive any more may as well take its time, which spares the passes its
 * instant cycles. */
static mssp_status analyse_durations(pool_t *owner, mdp_t *mdp, const predecessors_t *predecessors,
                                     mssp_error *err) {
    mdp->shortest_choice = POOL_NEW(owner, uint32_t, mdp->states);
    if (!mdp->shortest_choice || !find_timed_distances(mdp, predecessors)) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t c = 0; c < mdp->choices; c++) {
        mdp->duration[c] +=
            mdp->duration[c] == 0 && mdp->distance[predecessors->state_of[c]] == NONE;
    }
    return order_instant_moves(owner, mdp, err);
}

mssp_status find_distances(pool_t *owner, mdp_t *mdp, const predecessors_t *predecessors,
                           mssp_error *err) {
    if (mdp->duration) {
        return analyse_durations(owner, mdp, predecessors, err);
    }
    SCRATCH_POOL(scratch);
    uint32_t *queue = POOL_NEW(&scratch, uint32_t, mdp->states);
    if (!queue) {
        return FAIL_MEMORY(err);
    }
    search_backward(mdp, predecessors, NULL, mdp->distance, queue);
    return MSSP_OK;
}

/* A state from which no path of safe choices leads to a target has no safe choice, and a choice
 * that can enter such a state is unsafe too. That may take another state's last safe choice, which
 * is followed up at once: a new search for each such state would take quadratic time on a long
 * path. `safe_count` counts each state's safe choices. Returns whether any choice was removed. */
static bool remove_unsafe_choices(const mdp_t *mdp, const predecessors_t *predecessors,
                                  const uint32_t *distance, bool *safe, uint32_t *safe_count,
                                  uint32_t *queue) {
    uint32_t count = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (distance[s] == NONE && safe_count[s] > 0) {
            memset(safe + mdp->first_choice[s], false,
                   mdp->first_choice[s + 1] - mdp->first_choice[s]);
            safe_count[s] = 0;
            queue[count++] = s;
        }
    }
    for (uint32_t head = 0; head < count; head++) {
        for (uint32_t i = predecessors->first[queue[head]];
             i < predecessors->first[queue[head] + 1]; i++) {
            uint32_t c = predecessors->choice[i];
            if (safe[c] && --safe_count[predecessors->state_of[c]] == 0) {
                queue[count++] = predecessors->state_of[c];
            }
            safe[c] = false;
        }
    }
    return count > 0;
}

mssp_status find_safe_choices(const mdp_t *mdp, const predecessors_t *predecessors, bool *safe,
                              mssp_error *err) {
    SCRATCH_POOL(scratch);
    uint32_t *distance = pool_copy(&scratch, mdp->distance, mdp->states, sizeof *distance);
    uint32_t *safe_count = POOL_NEW(&scratch, uint32_t, mdp->states);
    uint32_t *queue = POOL_NEW(&scratch, uint32_t, mdp->states);
    if (scratch.failed) {
        pool_release(&scratch);
        return FAIL_MEMORY(err);
    }
    memset(safe, true, mdp->choices);
    for (uint32_t s = 0; s < mdp->states; s++) {
        safe_count[s] = mdp->first_choice[s + 1] - mdp->first_choice[s];
    }
    while (remove_unsafe_choices(mdp, predecessors, distance, safe, safe_count, queue)) {
        search_backward(mdp, predecessors, safe, distance, queue);
    }
    return MSSP_OK;
}

uint32_t shortest_path_choice(const mdp_t *mdp, uint32_t state) {
    if (mdp->duration) {
        return mdp->shortest_choice[state];
    }
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        bool closer = mdp->arrive[c] > 0;
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            closer |= mdp->distance[mdp->successor[e]] < mdp->distance[state];
        }
        if (closer) {
            return c;
        }
    }
    return mdp->first_choice[state];
}
