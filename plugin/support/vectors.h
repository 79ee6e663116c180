/* Vector instructions that are chosen at run time.
 *
 * A function is written once, in plain loops, and compiled for each width. No version fuses or
 * reorders operations, so all of them round alike and no result depends on the processor. */
#ifndef MSSP_SUPPORT_VECTORS_H
#define MSSP_SUPPORT_VECTORS_H

typedef enum { VECTORS_PORTABLE, VECTORS_AVX2, VECTORS_AVX512, VECTOR_WIDTHS } vectors_t;

/* For the body of a vectorised function, and all that its loops call. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

#ifdef __x86_64__
#define FOR_AVX2 __attribute__((target("avx2")))
#ifdef __clang__
#define FOR_AVX512 __attribute__((target("avx512f,avx512vl,avx512dq"), min_vector_width(512)))
#else
#define FOR_AVX512 __attribute__((target("avx512f,avx512vl,avx512dq,prefer-vector-width=512")))
#endif

static inline vectors_t widest_vectors(void) {
    return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") ? VECTORS_AVX512
           : __builtin_cpu_supports("avx2")                                         ? VECTORS_AVX2
                                            : VECTORS_PORTABLE;
}
#else
#define FOR_AVX2
#define FOR_AVX512

static inline vectors_t widest_vectors(void) {
    return VECTORS_PORTABLE;
}
#endif

/* Defines the array `name`, which has a function for each width. Each takes the `parameters`, which
 * stand in brackets, and consists of `statement`. That may use `lanes`, the doubles in a vector. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define WITH_LANES(count, statement)                                                               \
    {                                                                                              \
        enum { lanes = count };                                                                    \
        statement;                                                                                 \
    }
#define VECTORISED(type, name, parameters, statement)                                              \
    static type name##_portable parameters WITH_LANES(2, statement)                                \
    FOR_AVX2 static type name##_avx2 parameters WITH_LANES(4, statement)                           \
    FOR_AVX512 static type name##_avx512 parameters WITH_LANES(                                    \
        8, statement) static type(*const name[VECTOR_WIDTHS])                                      \
        parameters = {name##_portable, name##_avx2, name##_avx512}
// NOLINTEND(bugprone-macro-parentheses)

typedef double double2_t __attribute__((vector_size(16), aligned(8), may_alias));
typedef double double4_t __attribute__((vector_size(32), aligned(8), may_alias));
typedef double double8_t __attribute__((vector_size(64), aligned(8), may_alias));

/* sum[i] += factor * terms[i], for a constant `count` that is a power of two. Inside a loop over
 * factors the sums stay in registers, where a compiler left to itself vectorises the wrong loop. */
ALWAYS_INLINE void vector_add_multiple(double *restrict sum, double factor, const double *terms,
                                       int count, int lanes) {
    lanes = count < lanes ? count : lanes;
#pragma GCC unroll 16
    for (int i = 0; i < count; i += lanes) {
        if (lanes == 8) {
            *(double8_t *)(sum + i) += factor * *(const double8_t *)(terms + i);
        } else if (lanes == 4) {
            *(double4_t *)(sum + i) += factor * *(const double4_t *)(terms + i);
        } else if (lanes == 2) {
            *(double2_t *)(sum + i) += factor * *(const double2_t *)(terms + i);
        } else {
            sum[i] += factor * terms[i];
        }
    }
}

#endif
