#include "solvers/coorhit/value_array.h"

#include <string.h>

#include "support/heap.h"

/* Queues the states that the starts reach by useful choices. */
static void queue_reached(pool_t *owner, const mdp_t *mdp, const bool *useful,
                          const double *progress, heap_t *queue) {
    uint32_t *pending = POOL_NEW(owner, uint32_t, mdp->states), count = 0;
    bool *seen = POOL_NEW(owner, bool, mdp->states);
    for (; !owner->failed && count < mdp->states && mdp->earliest[count] == 0; count++) {
        pending[count] = count;
        seen[count] = true;
    }
    while (count > 0) {
        uint32_t s = pending[--count];
        heap_push(owner, queue, progress[s], s);
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            for (uint32_t e = mdp->first_edge[c]; useful[c] && e < mdp->first_edge[c + 1]; e++) {
                if (!seen[mdp->successor[e]]) {
                    seen[mdp->successor[e]] = true;
                    pending[count++] = mdp->successor[e];
                }
            }
        }
    }
}

/* Appends the useful choices of a level, with levels as their successors. */
static void copy_level(mdp_t *levels, const mdp_t *mdp, const bool *useful, uint32_t level) {
    uint32_t s = levels->model_state[level];
    for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
        if (!useful[c]) {
            continue;
        }
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            levels->successor[levels->edges] = levels->mdp_state[mdp->successor[e]];
            levels->probability[levels->edges++] = mdp->probability[e];
        }
        levels->arrive[levels->choices++] = mdp->arrive[c];
        levels->first_edge[levels->choices] = levels->edges;
    }
    levels->first_choice[level + 1] = levels->choices;
}

mssp_status value_array_plan(value_array_t *out, const mdp_t *mdp, const bool *useful,
                             const double *progress, uint32_t slots, mssp_error *err) {
    *out = (value_array_t){.slots = slots};
    pool_t *owner = &out->memory;
    mdp_t *levels = &out->mdp;
    heap_t queue = {0};
    *levels = mdp_allocate(owner, mdp->states, mdp->choices, mdp->edges);
    levels->model_state = POOL_NEW(owner, uint32_t, mdp->states);
    levels->mdp_state = POOL_NEW(owner, uint32_t, mdp->states);
    queue_reached(owner, mdp, useful, progress, &queue);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    memset(levels->mdp_state, 0xff, mdp->states * sizeof *levels->mdp_state);
    for (; queue.count > 0; levels->states++) {
        levels->model_state[levels->states] = heap_pop(&queue).item;
        levels->mdp_state[levels->model_state[levels->states]] = levels->states;
    }
    for (uint32_t level = 0; level < levels->states; level++) {
        copy_level(levels, mdp, useful, level);
    }
    out->entries = multisets(levels->states, slots);
    return MSSP_OK;
}

mssp_status value_array_allocate(value_array_t *array, mssp_error *err) {
    size_t levels = array->mdp.states;
    array->offsets = POOL_NEW(&array->memory, size_t, array->slots * levels);
    array->levels = POOL_NEW(&array->memory, uint32_t, array->slots);
    array->values = POOL_NEW(&array->memory, double, (size_t)array->entries + 1);
    if (array->memory.failed) {
        return FAIL_MEMORY(err);
    }
    ask_for_huge_pages(array->values, (size_t)array->entries * sizeof(double));
    /* The offset of level a in slot i is C(a + i, i + 1), by Pascal's rule. */
    for (size_t slot = 0; slot < array->slots; slot++) {
        size_t *offsets = array->offsets + slot * levels;
        for (size_t level = 1; level < levels; level++) {
            offsets[level] = offsets[level - 1] + (slot > 0 ? (offsets - levels)[level] : 1);
        }
    }
    return MSSP_OK;
}

double value_array_bound(value_array_t *array, const uint32_t *states) {
    for (uint32_t slot = 0; slot < array->slots; slot++) {
        uint32_t level = array->mdp.mdp_state[states[slot]], at = slot;
        if (level == NONE) {
            return 0;
        }
        for (; at > 0 && array->levels[at - 1] > level; at--) {
            array->levels[at] = array->levels[at - 1];
        }
        array->levels[at] = level;
    }
    size_t rank = 0;
    for (uint32_t slot = 0; slot < array->slots; slot++) {
        rank += value_array_offsets(array, slot)[array->levels[slot]];
    }
    return array->values[rank];
}

uint32_t value_array_leader(const value_array_t *array, const uint32_t *states) {
    size_t leader = 0;
    for (uint32_t slot = 0; slot < array->slots; slot++) {
        leader = MAX(leader, array->mdp.mdp_state[states[slot]]);
    }
    return (uint32_t)leader;
}
