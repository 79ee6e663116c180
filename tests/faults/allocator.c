#include "allocator.h"

#include <SuiteSparse_config.h>
#include <errno.h>
#include <jansson.h>
#include <malloc.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "testing.h"

static long countdown; /* 0 fails nothing */
static long live_blocks;
static bool is_persistent, has_failed;

static bool must_fail(void) {
    bool fails = (countdown > 0 && --countdown == 0) || (has_failed && is_persistent);
    has_failed |= fails;
    errno = fails ? ENOMEM : errno;
    return fails;
}

static void *counted(void *block) {
    live_blocks += block != NULL;
    return block;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);
char *__wrap_strdup(const char *text);
void __wrap_free(void *block);

void *__wrap_malloc(size_t size) {
    return must_fail() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    return !block ? __wrap_malloc(size) : must_fail() ? NULL : __real_realloc(block, size);
}

char *__wrap_strdup(const char *text) {
    char *copy = __wrap_malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

void __wrap_free(void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void *sqlite_malloc(int size) {
    return __wrap_malloc((size_t)size);
}

static void *sqlite_realloc(void *block, int size) {
    return __wrap_realloc(block, (size_t)size);
}

static int sqlite_size(void *block) {
    return (int)malloc_usable_size(block);
}

void hook_libraries(void) {
    sqlite3_mem_methods methods;
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &methods);
    methods.xMalloc = sqlite_malloc;
    methods.xRealloc = sqlite_realloc;
    methods.xFree = __wrap_free;
    methods.xSize = sqlite_size;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &methods);
    json_set_alloc_funcs(__wrap_malloc, __wrap_free);
#if SUITESPARSE_MAIN_VERSION < 7
    SuiteSparse_config.malloc_func = __wrap_malloc;
    SuiteSparse_config.calloc_func = __wrap_calloc;
    SuiteSparse_config.realloc_func = __wrap_realloc;
    SuiteSparse_config.free_func = __wrap_free;
#endif
}

static bool run_with_fault(fallible_work *work, const void *context, long point, bool persistent) {
    mssp_error err = {""};
    long before = live_blocks;
    countdown = point;
    is_persistent = persistent;
    mssp_status status = work(context, &err);
    bool met_fault = has_failed;
    countdown = 0;
    has_failed = false;
    if (status != MSSP_OK &&
        !(met_fault && status == MSSP_ERR_MEMORY && strstr(err.message, "memory"))) {
        fail_msg("allocation %ld: status %d: %s", point, status, err.message);
    }
    if (point > 0 && live_blocks != before) {
        fail_msg("allocation %ld: %ld blocks leaked", point, live_blocks - before);
    }
    return met_fault;
}

static bool tries_every_point(void) {
    const char *asked = getenv("FAULT_POINTS");
    return asked && strtol(asked, NULL, 10) >= 1000;
}

void fail_each_allocation(const char *name, fallible_work *work, const void *context, long stride) {
    long faults = 0;
    run_with_fault(work, context, 0, false); /* libraries keep some things from their first use */
    stride = tries_every_point() ? 1 : stride;
    for (long point = 1; run_with_fault(work, context, point, false); point += stride) {
        faults += 1 + run_with_fault(work, context, point, true);
    }
    printf("%6ld faults: %s\n", faults, name);
    assert_true(faults > 0);
}
