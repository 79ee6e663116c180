/* Allocations that are released together, so that a failure needs no unwinding of its own.
 *
 * A zeroed pool is ready for use. It remembers a failed allocation: make several, then test
 * `failed` once. A pool belongs to one thread at a time, and may be moved by assignment. */
#ifndef MSSP_SUPPORT_POOL_H
#define MSSP_SUPPORT_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct pool_block *blocks;
    size_t bytes; /* currently held */
    bool failed;
} pool_t;

/* Zeroed memory, or NULL if there is none or the size overflows. A count of 0 is allowed. */
void *pool_alloc(pool_t *owner, size_t count, size_t size);
void *pool_copy(pool_t *owner, const void *items, size_t count, size_t size);
/* Like realloc: new bytes are not zeroed, and on failure `items` stays valid. */
void *pool_resize(pool_t *owner, void *items, size_t count, size_t size);
/* Releases one allocation early. */
void pool_drop(pool_t *owner, void *items);
void pool_release(pool_t *owner);

/* Calls `function` with the address of the variable that is being declared, wherever its block is
 * left. So a function that holds something can still return at once with TRY. A longjmp skips this,
 * and so it is not for code that Lua or GLPK may jump across. */
#define CLOSED_BY(function) __attribute__((cleanup(function)))

/* Declares a pool that lasts until its block is left. */
#define SCRATCH_POOL(name) CLOSED_BY(pool_release) pool_t name = {0}

/* Gives the same life to a pool that is a member of a local variable. */
#define RELEASE_ON_RETURN(pool)                                                                    \
    __attribute__((cleanup(pool_release_indirectly), unused)) pool_t *const released_pool = &(pool)

static inline void pool_release_indirectly(pool_t *const *owner) {
    pool_release(*owner);
}

/* For a large allocation that is read all over, which small pages make slow. Only advice. */
void ask_for_huge_pages(void *items, size_t bytes);

#define POOL_NEW(owner, type, count) ((type *)pool_alloc(owner, count, sizeof(type)))

/* A growing array whose memory a pool owns. A zeroed one is empty. */
#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `extra` more items; false if memory ran out. */
#define VECTOR_RESERVE(owner, vector, extra)                                                       \
    ((vector).capacity - (vector).count >= (extra) ||                                              \
     ((vector).at = pool_grow(owner, (vector).at, &(vector).capacity, (vector).count + (extra),    \
                              sizeof *(vector).at),                                                \
      (vector).capacity - (vector).count >= (extra)))

#define VECTOR_PUSH(owner, vector, ...)                                                            \
    (VECTOR_RESERVE(owner, vector, 1) ? ((vector).at[(vector).count++] = (__VA_ARGS__), true)      \
                                      : false)

/* Behind VECTOR_RESERVE. On failure it returns `items` and leaves *capacity alone. */
void *pool_grow(pool_t *owner, void *items, size_t *capacity, size_t needed, size_t size);

#endif
