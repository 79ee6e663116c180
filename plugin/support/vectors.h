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

/* A compiler that is left to itself vectorises the wrong loop of a backup, or none. So the next
 * functions spell it out, for a `count` of doubles that is a constant power of two. Arrays of that
 * size then stay in registers. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_VECTOR_OF(width, count, statement)                                                \
    _Pragma("GCC unroll 16") for (int at = 0; at < (count); at += width) {                         \
        typedef double##width##_t vector_t;                                                        \
        statement;                                                                                 \
    }
#define FOR_EACH_VECTOR(count, lanes, statement)                                                   \
    switch ((count) < (lanes) ? (count) : (lanes)) {                                               \
    case 8:                                                                                        \
        FOR_EACH_VECTOR_OF(8, count, statement) break;                                             \
    case 4:                                                                                        \
        FOR_EACH_VECTOR_OF(4, count, statement) break;                                             \
    case 2:                                                                                        \
        FOR_EACH_VECTOR_OF(2, count, statement) break;                                             \
    default:                                                                                       \
        break;                                                                                     \
    }
// NOLINTEND(bugprone-macro-parentheses)
#define VECTOR_AT(array) (*(vector_t *)((array) + at))

/* For each lane, `a` where the comparison holds and otherwise `b`. */
#define VECTOR_CHOOSE(holds, a, b)                                                                 \
    ((vector_t)(((holds) & (__typeof__(holds))(a)) | (~(holds) & (__typeof__(holds))(b))))

/* to[i] = factor * terms[i] */
ALWAYS_INLINE void vector_multiple(double *to, double factor, const double *terms, int count,
                                   int lanes) {
    FOR_EACH_VECTOR(count, lanes, VECTOR_AT(to) = factor * VECTOR_AT(terms))
    if (count == 1) {
        *to = factor * *terms;
    }
}

/* sum[i] += factor * terms[i] */
ALWAYS_INLINE void vector_add_multiple(double *sum, double factor, const double *terms, int count,
                                       int lanes) {
    FOR_EACH_VECTOR(count, lanes, VECTOR_AT(sum) += factor * VECTOR_AT(terms))
    if (count == 1) {
        *sum += factor * *terms;
    }
}

/* to[i] = the less of a[i] and b[i] */
ALWAYS_INLINE void vector_least(double *to, const double *a, const double *b, int count,
                                int lanes) {
    FOR_EACH_VECTOR(count, lanes,
                    VECTOR_AT(to) =
                        VECTOR_CHOOSE(VECTOR_AT(a) < VECTOR_AT(b), VECTOR_AT(a), VECTOR_AT(b)))
    if (count == 1) {
        *to = *a < *b ? *a : *b;
    }
}

/* Sets to 0 those that are not above `least`. */
ALWAYS_INLINE void vector_flush(double *values, double least, int count, int lanes) {
    FOR_EACH_VECTOR(count, lanes,
                    VECTOR_AT(values) =
                        VECTOR_CHOOSE(VECTOR_AT(values) > least, VECTOR_AT(values), (vector_t){0}))
    if (count == 1) {
        *values = *values > least ? *values : 0;
    }
}

#endif
