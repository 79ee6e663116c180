/* Fails allocations on demand: ours, through the linker's --wrap, and those of SQLite, Jansson and
 * KLU, through their hooks. */
#ifndef MSSP_TESTS_ALLOCATOR_H
#define MSSP_TESTS_ALLOCATOR_H

#include <mssp/status.h>
#include <stdbool.h>

/* Must release all that it allocates, whether or not it fails. */
typedef mssp_status fallible_work(const void *context, mssp_error *err);

void hook_libraries(void);

/* Fails every `stride`th allocation in turn, alone and then with all that follow, until the work
 * meets no fault. Each time it must succeed or say that memory ran out, and leak nothing.
 * $FAULT_POINTS of 1000 or more skips none. */
void fail_each_allocation(const char *name, fallible_work *work, const void *context, long stride);

#endif
