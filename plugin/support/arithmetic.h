/* Small arithmetic that the inner loops share. Unlike fmin and fmax, these compile to one
 * instruction, as they need not care for NaN. */
#ifndef MSSP_SUPPORT_ARITHMETIC_H
#define MSSP_SUPPORT_ARITHMETIC_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* No state, choice or distance. */
#define NONE UINT32_MAX

static inline double min_double(double a, double b) {
    return a < b ? a : b;
}

static inline double max_double(double a, double b) {
    return a > b ? a : b;
}

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

/* A double if either argument is one, and otherwise a size_t. Each argument is evaluated once. */
#define MIN(a, b) _Generic((a) + (b), double : min_double, default : min_size)(a, b)
#define MAX(a, b) _Generic((a) + (b), double : max_double, default : max_size)(a, b)

static inline double power(double base, uint32_t exponent) {
    double result = 1;
    for (; exponent > 0; exponent >>= 1) {
        result *= exponent & 1 ? base : 1;
        base *= base;
    }
    return result;
}

/* The number of multisets of `size` items, which may round or be infinite but cannot overflow. */
static inline double multisets(double kinds, uint32_t size) {
    double count = 1;
    for (uint32_t i = 0; i < size && isfinite(count); i++) {
        count = count * (kinds + i) / (i + 1);
    }
    return count;
}

static inline void fill_with_infinity(double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        values[i] = INFINITY;
    }
}

/* A probability times a cost that may be infinite. */
static inline double weigh(double probability, double cost) {
    return probability > 0 ? probability * cost : 0;
}

#endif
