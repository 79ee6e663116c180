/* A binary min-heap of numbered items. */
#ifndef MSSP_SUPPORT_HEAP_H
#define MSSP_SUPPORT_HEAP_H

#include <stdint.h>

#include "support/pool.h"

typedef struct {
    double key;
    uint32_t item;
} heap_entry_t;

typedef VECTOR(heap_entry_t) heap_t;

/* False if memory ran out. */
static inline bool heap_push(pool_t *owner, heap_t *queue, double key, uint32_t item) {
    if (!VECTOR_RESERVE(owner, *queue, 1)) {
        return false;
    }
    size_t hole = queue->count++;
    for (; hole > 0 && key < queue->at[(hole - 1) / 2].key; hole = (hole - 1) / 2) {
        queue->at[hole] = queue->at[(hole - 1) / 2];
    }
    queue->at[hole] = (heap_entry_t){key, item};
    return true;
}

static inline heap_entry_t heap_pop(heap_t *queue) {
    heap_entry_t top = queue->at[0];
    heap_entry_t last = queue->at[--queue->count];
    size_t hole = 0;
    for (size_t child = 1; child < queue->count; hole = child, child = 2 * child + 1) {
        child += child + 1 < queue->count && queue->at[child + 1].key < queue->at[child].key;
        if (last.key <= queue->at[child].key) {
            break;
        }
        queue->at[hole] = queue->at[child];
    }
    queue->at[hole] = last;
    return top;
}

#endif
