#include "support/pool.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct pool_block {
    alignas(max_align_t) struct pool_block *previous;
    struct pool_block *next;
    size_t bytes;
};

static bool fits(size_t count, size_t size) {
    return size == 0 || count <= (PTRDIFF_MAX - sizeof(struct pool_block)) / size;
}

static void *attach(pool_t *owner, struct pool_block *block, size_t bytes) {
    *block = (struct pool_block){.next = owner->blocks, .bytes = bytes};
    if (owner->blocks) {
        owner->blocks->previous = block;
    }
    owner->blocks = block;
    owner->bytes += bytes;
    return block + 1;
}

static struct pool_block *detach(pool_t *owner, void *items) {
    struct pool_block *block = (struct pool_block *)items - 1;
    *(block->previous ? &block->previous->next : &owner->blocks) = block->next;
    if (block->next) {
        block->next->previous = block->previous;
    }
    owner->bytes -= block->bytes;
    return block;
}

static void *give_up(pool_t *owner) {
    owner->failed = true;
    return NULL;
}

void *pool_alloc(pool_t *owner, size_t count, size_t size) {
    struct pool_block *block = fits(count, size) ? calloc(1, sizeof *block + count * size) : NULL;
    return block ? attach(owner, block, count * size) : give_up(owner);
}

void *pool_copy(pool_t *owner, const void *items, size_t count, size_t size) {
    void *copy = pool_alloc(owner, count, size);
    if (copy && count > 0) {
        memcpy(copy, items, count * size);
    }
    return copy;
}

void *pool_resize(pool_t *owner, void *items, size_t count, size_t size) {
    if (!fits(count, size)) {
        return give_up(owner);
    }
    struct pool_block *old = items ? detach(owner, items) : NULL;
    struct pool_block *block = realloc(old, sizeof *block + count * size);
    if (block) {
        return attach(owner, block, count * size);
    }
    if (old) {
        attach(owner, old, old->bytes);
    }
    return give_up(owner);
}

void *pool_grow(pool_t *owner, void *items, size_t *capacity, size_t needed, size_t size) {
    size_t roomy = *capacity + *capacity / 2 + 8;
    size_t wanted = needed > roomy ? needed : roomy;
    void *grown = pool_resize(owner, items, wanted, size);
    if (!grown) {
        return items;
    }
    *capacity = wanted;
    return grown;
}

void pool_drop(pool_t *owner, void *items) {
    if (items) {
        free(detach(owner, items));
    }
}

void pool_release(pool_t *owner) {
    /* The pool itself may live in one of its blocks. */
    struct pool_block *block = owner->blocks;
    *owner = (pool_t){0};
    while (block) {
        struct pool_block *next = block->next;
        free(block);
        block = next;
    }
}

void ask_for_huge_pages(void *items, size_t bytes) {
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    size_t skipped = HUGE_PAGE - (uintptr_t)items % HUGE_PAGE;
    if (items && bytes > skipped + HUGE_PAGE) {
        (void)madvise((char *)items + skipped, bytes - skipped, MADV_HUGEPAGE);
    }
#else
    (void)items, (void)bytes;
#endif
}
