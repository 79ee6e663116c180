#include "solvers/coorhit/lattice.h"

#include <string.h>
#include <sys/mman.h>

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

mssp_status lattice_plan(lattice_t *out, const mdp_t *mdp, const bool *useful,
                         const double *progress, uint32_t slots, mssp_error *err) {
    *out = (lattice_t){.slots = slots};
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

/* One backup reads rows from all over the array, which small pages make slow. Only advice. */
static void ask_for_huge_pages(double *values, size_t count) {
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    size_t bytes = count * sizeof *values, skipped = HUGE_PAGE - (uintptr_t)values % HUGE_PAGE;
    if (bytes > skipped + HUGE_PAGE) {
        (void)madvise((char *)values + skipped, bytes - skipped, MADV_HUGEPAGE);
    }
#else
    (void)values, (void)count;
#endif
}

mssp_status lattice_allocate(lattice_t *table, mssp_error *err) {
    size_t levels = table->mdp.states;
    table->offsets = POOL_NEW(&table->memory, size_t, table->slots * levels);
    table->levels = POOL_NEW(&table->memory, uint32_t, table->slots);
    table->values = POOL_NEW(&table->memory, double, (size_t)table->entries + 1);
    if (table->memory.failed) {
        return FAIL_MEMORY(err);
    }
    ask_for_huge_pages(table->values, (size_t)table->entries);
    /* The offset of level a in slot i is C(a + i, i + 1), by Pascal's rule. */
    for (size_t slot = 0; slot < table->slots; slot++) {
        size_t *offsets = table->offsets + slot * levels;
        for (size_t level = 1; level < levels; level++) {
            offsets[level] = offsets[level - 1] + (slot > 0 ? (offsets - levels)[level] : 1);
        }
    }
    return MSSP_OK;
}

double lattice_bound(lattice_t *table, const uint32_t *states) {
    for (uint32_t slot = 0; slot < table->slots; slot++) {
        uint32_t level = table->mdp.mdp_state[states[slot]], at = slot;
        if (level == NONE) {
            return 0;
        }
        for (; at > 0 && table->levels[at - 1] > level; at--) {
            table->levels[at] = table->levels[at - 1];
        }
        table->levels[at] = level;
    }
    size_t rank = 0;
    for (uint32_t slot = 0; slot < table->slots; slot++) {
        rank += lattice_offsets(table, slot)[table->levels[slot]];
    }
    return table->values[rank];
}

uint32_t lattice_leader(const lattice_t *table, const uint32_t *states) {
    size_t leader = 0;
    for (uint32_t slot = 0; slot < table->slots; slot++) {
        leader = more(leader, table->mdp.mdp_state[states[slot]]);
    }
    return (uint32_t)leader;
}
