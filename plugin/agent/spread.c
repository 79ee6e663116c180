#include "agent/spread.h"

#include <stdlib.h>

spread_writer_t spread_writer_new(pool_t *owner, size_t outcomes) {
    return (spread_writer_t){POOL_NEW(owner, uint32_t, outcomes), POOL_NEW(owner, double, outcomes),
                             .later = POOL_NEW(owner, later_t, outcomes)};
}

/* A total order, so that the sums do not depend on the C library's sort. */
static int compare_outcomes(const void *left, const void *right) {
    const later_t *a = left, *b = right;
    return a->ticks != b->ticks ? (a->ticks > b->ticks) - (a->ticks < b->ticks)
                                : (a->chance > b->chance) - (a->chance < b->chance);
}

static bool is_in_order(const spread_writer_t *writer) {
    for (size_t i = writer->first + 1; i < writer->count; i++) {
        if (writer->ticks[i] <= writer->ticks[i - 1]) {
            return false;
        }
    }
    return true;
}

/* The room of the sums serves for sorting. */
static void sort_and_merge(spread_writer_t *writer) {
    size_t end = writer->count;
    later_t *sorted = writer->later;
    for (size_t i = writer->first; i < end; i++) {
        sorted[i] = (later_t){writer->chance[i], writer->ticks[i]};
    }
    qsort(sorted + writer->first, end - writer->first, sizeof *sorted, compare_outcomes);
    writer->count = writer->first;
    for (size_t i = writer->first; i < end; i++) {
        if (i > writer->first && sorted[i].ticks == sorted[i - 1].ticks) {
            writer->chance[writer->count - 1] += sorted[i].chance;
        } else {
            spread_add(writer, (uint32_t)sorted[i].ticks, sorted[i].chance);
        }
    }
}

spread_t spread_finish(spread_writer_t *writer) {
    if (!is_in_order(writer)) {
        sort_and_merge(writer);
    }
    size_t first = writer->first;
    later_t sum = {0, 0};
    for (size_t i = writer->count; i-- > first;) {
        sum.chance += writer->chance[i];
        sum.ticks += writer->chance[i] * writer->ticks[i];
        writer->later[i] = sum;
    }
    writer->first = writer->count;
    return (spread_t){writer->ticks + first, writer->chance + first, writer->later + first,
                      (uint32_t)(writer->count - first)};
}
