#include "support/sort.h"

#include <stdlib.h>

/* Insertion sort is quadratic, so it gives way once a number has to move further than this. */
enum { MAX_INSERTION_DISTANCE = 24 };

int compare_uint32(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static int compare_uint64(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void sort_uint64(uint64_t *numbers, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t number = numbers[i];
        if (i > MAX_INSERTION_DISTANCE && numbers[i - MAX_INSERTION_DISTANCE] > number) {
            qsort(numbers, count, sizeof *numbers, compare_uint64);
            return;
        }
        size_t at = i;
        for (; at > 0 && numbers[at - 1] > number; at--) {
            numbers[at] = numbers[at - 1];
        }
        numbers[at] = number;
    }
}

size_t sort_distinct(uint32_t *numbers, size_t count) {
    size_t kept = 1;
    while (kept < count && numbers[kept - 1] < numbers[kept]) {
        kept++;
    }
    if (kept >= count) {
        return count;
    }
    qsort(numbers, count, sizeof *numbers, compare_uint32);
    kept = 1;
    for (size_t i = 1; i < count; i++) {
        if (numbers[i] != numbers[kept - 1]) {
            numbers[kept++] = numbers[i];
        }
    }
    return kept;
}
