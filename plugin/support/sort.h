/* Sorting plain numbers. */
#ifndef MSSP_SUPPORT_SORT_H
#define MSSP_SUPPORT_SORT_H

#include <stddef.h>
#include <stdint.h>

int compare_uint32(const void *left, const void *right);

/* Linear if the numbers are in order already, and quick if they are few. */
void sort_uint64(uint64_t *numbers, size_t count);

/* Sorts, drops repeats, and returns how many numbers are left. */
size_t sort_distinct(uint32_t *numbers, size_t count);

static inline int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

#endif
