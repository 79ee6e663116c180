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
static inline bool heap_push(pool_t *owner, heap_t *heap, double key, uint32_t item) {
    if (!VECTOR_RESERVE(owner, *heap, 1)) {
        return false;
    }
    size_t hole = heap->count++;
    for (; hole > 0 && key < heap->at[(hole - 1) / 2].key; hole = (hole - 1) / 2) {
        heap->at[hole] = heap->at[(hole - 1) / 2];
    }
    heap->at[hole] = (heap_entry_t){key, item};
    return true;
}

static inline heap_entry_t heap_pop(heap_t *heap) {
    heap_entry_t top = heap->at[0];
    heap_entry_t last = heap->at[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; hole = child, child = 2 * child + 1) {
        child += child + 1 < heap->count && heap->at[child + 1].key < heap->at[child].key;
        if (last.key <= heap->at[child].key) {
            break;
        }
        heap->at[hole] = heap->at[child];
    }
    heap->at[hole] = last;
    return top;
}

#endif
