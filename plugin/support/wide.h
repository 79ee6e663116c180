/* Real numbers with at least 64 significant bits. The error of a chain's solution is its rounding
 * times its expected steps, so doubles would prove too little about a slow chain.
 *
 * x86 has such numbers in hardware. Elsewhere long double is a mere double (Apple's ARM) or slow
 * (Linux on ARM), and a wide number is the sum of two doubles. MSSP_PORTABLE_WIDE chooses that on
 * x86 too. Zeroed memory is 0 in both. Only the range of a double may be relied on. */
#ifndef MSSP_SUPPORT_WIDE_H
#define MSSP_SUPPORT_WIDE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* At least the relative error of one operation. */
#define WIDE_EPSILON 0x1p-63

#if LDBL_MANT_DIG == 64 && !defined(MSSP_PORTABLE_WIDE)
#define WIDE_IS_LONG_DOUBLE

typedef long double wide_t;

static inline wide_t widen(double a) {
    return a;
}

static inline double narrow(wide_t a) {
    return (double)a;
}

static inline bool wide_is_finite(wide_t a) {
    return isfinite(a);
}

static inline bool wide_less(wide_t a, wide_t b) {
    return a < b;
}

static inline bool wide_equal(wide_t a, wide_t b) {
    return a == b;
}

static inline wide_t wide_negate(wide_t a) {
    return -a;
}

static inline wide_t wide_add(wide_t a, wide_t b) {
    return a + b;
}

static inline wide_t wide_multiply(wide_t a, wide_t b) {
    return a * b;
}

static inline wide_t wide_divide(wide_t a, wide_t b) {
    return a / b;
}

static inline wide_t wide_floor(wide_t a) {
    return floorl(a);
}

#else

/* Dekker (1971). `high` is the nearest double, and `low` is 0 if that is not finite. */
typedef struct {
    double high, low;
} wide_t;

static inline wide_t widen(double a) {
    return (wide_t){a, 0};
}

static inline double narrow(wide_t a) {
    return a.high;
}

static inline bool wide_is_finite(wide_t a) {
    return isfinite(a.high);
}

static inline bool wide_less(wide_t a, wide_t b) {
    return a.high < b.high || (a.high == b.high && a.low < b.low);
}

static inline bool wide_equal(wide_t a, wide_t b) {
    return a.high == b.high && a.low == b.low;
}

static inline wide_t wide_negate(wide_t a) {
    return (wide_t){-a.high, -a.low};
}

/* The sum of two doubles without any rounding (Knuth). */
static inline wide_t exact_sum(double a, double b) {
    double sum = a + b, from_b = sum - a;
    return (wide_t){sum, isfinite(sum) ? (a - (sum - from_b)) + (b - from_b) : 0};
}

/* Corrects `rough` by something far smaller, which is meaningless if `rough` is not finite. */
static inline wide_t corrected(double rough, double correction) {
    double sum = rough + correction;
    return isfinite(sum) ? (wide_t){sum, correction - (sum - rough)} : widen(rough);
}

/* The low parts are added exactly too, as they are all that is left if the high parts cancel. */
static inline wide_t wide_add(wide_t a, wide_t b) {
    wide_t high = exact_sum(a.high, b.high), low = exact_sum(a.low, b.low);
    wide_t sum = corrected(high.high, high.low + low.high);
    return corrected(sum.high, sum.low + low.low);
}

static inline wide_t wide_multiply(wide_t a, wide_t b) {
    double rough = a.high * b.high;
    return corrected(rough, fma(a.high, b.high, -rough) + (a.high * b.low + a.low * b.high));
}

static inline wide_t wide_divide(wide_t a, wide_t b) {
    double rough = a.high / b.high;
    double rest = fma(-rough, b.high, a.high) + (a.low - rough * b.low);
    return corrected(rough, rest / b.high);
}

static inline wide_t wide_floor(wide_t a) {
    double whole = floor(a.high);
    return whole == a.high ? exact_sum(whole, floor(a.low)) : widen(whole);
}

#endif

static inline bool wide_is_positive(wide_t a) {
    return wide_less(widen(0), a);
}

static inline wide_t wide_subtract(wide_t a, wide_t b) {
    return wide_add(a, wide_negate(b));
}

static inline wide_t wide_add_double(wide_t a, double b) {
    return wide_add(a, widen(b));
}

/* sum + weight * value */
static inline wide_t wide_add_weighted(wide_t sum, double weight, wide_t value) {
    return wide_add(sum, wide_multiply(widen(weight), value));
}

static inline wide_t wide_least(wide_t a, wide_t b) {
    return wide_less(b, a) ? b : a;
}

/* Exact, like the next. */
static inline wide_t widen_unsigned(uint64_t a) {
    return wide_add_double(widen((double)(a >> 32) * 0x1p32), (double)(a & UINT32_MAX));
}

static inline wide_t widen_signed(int64_t a) {
    return a < 0 ? wide_negate(widen_unsigned(-(uint64_t)a)) : widen_unsigned((uint64_t)a);
}

#endif
