/* Part of a kernel's body: its vectors, and the softmax with its derivative. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_VECTORS_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_VECTORS_H

#include "solvers/autohit/kernel.h"

typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real_bits vec_bits __attribute__((vector_size(VECTOR_BYTES)));
enum { LANES = VECTOR_BYTES / sizeof(real) };

#define INLINE KERNEL_TARGET static inline __attribute__((always_inline))
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < width; (v)++)

/* Makes the width a constant, so that a batch's vectors stay in registers. */
#define WITH_CONSTANT_WIDTH(function, batch, ...)                                                  \
    ((batch)->vectors == 1   ? function(batch, __VA_ARGS__, 1)                                     \
     : (batch)->vectors == 2 ? function(batch, __VA_ARGS__, 2)                                     \
                             : function(batch, __VA_ARGS__, MAX_BATCH_VECTORS))

#ifndef VECTOR_SQRT
INLINE vec square_root(vec x) {
    for (int lane = 0; lane < LANES; lane++) {
        x[lane] = (real)sqrt(x[lane]);
    }
    return x;
}
#define VECTOR_SQRT square_root
#endif

INLINE vec larger(vec a, vec b) {
    vec_bits first = a > b;
    return (vec)(((vec_bits)a & first) | ((vec_bits)b & ~first));
}

/* e^x for x <= 0, as 2^n e^r with x = n ln 2 + r and a Taylor series for e^r. Adding `shifter`
 * rounds x / ln 2 to the integer n, and leaves n in the low bits, from where it moves into an
 * exponent. */
INLINE vec exponential(vec x) {
    const bool single = sizeof(real) == sizeof(float);
    const real shifter = single ? (real)0x1.8p23 : (real)0x1.8p52;
    x = larger(x, (vec){0} + LEAST_LOGIT);
    vec shifted = x * (real)M_LOG2E + shifter;
    vec r = x - (shifted - shifter) * (real)M_LN2, series = (vec){0} + 1;
#pragma GCC unroll 16
    for (int order = single ? 6 : 13; order > 0; order--) {
        series = 1 + series * r * (real)(1.0 / order);
    }
    vec_bits exponent = (vec_bits)shifted - (vec_bits)((vec){0} + shifter) + (single ? 127 : 1023);
    return series * (vec)(exponent << (single ? 23 : 52));
}

INLINE void softmax(const batch_t *batch, uint32_t state, size_t width) {
    const uint32_t *first = &batch->pattern->mdp.first_choice[state];
    const vec *logit = batch->logit;
    vec *policy = batch->policy;
    vec largest[MAX_BATCH_VECTORS], total[MAX_BATCH_VECTORS] = {{0}};
    EACH_VECTOR(v) {
        largest[v] = logit[first[0] * width + v];
    }
    for (size_t c = first[0] + 1; c < first[1]; c++) {
        EACH_VECTOR(v) {
            largest[v] = larger(largest[v], logit[c * width + v]);
        }
    }
    for (size_t c = first[0]; c < first[1]; c++) {
        EACH_VECTOR(v) {
            policy[c * width + v] = exponential(logit[c * width + v] - largest[v]);
            total[v] += policy[c * width + v];
        }
    }
    EACH_VECTOR(v) {
        total[v] = 1 / total[v];
    }
    for (size_t c = first[0]; c < first[1]; c++) {
        EACH_VECTOR(v) {
            policy[c * width + v] *= total[v];
        }
    }
}

/* The derivative by a logit is the choice's probability times the deviation of its derivative from
 * the mean. The sign turns from what is saved to the objective. The mean is subtracted twice: once
 * leaves a rounding error above the gradient of an almost certain choice, which Adam magnifies. */
INLINE void differentiate_softmax(const batch_t *batch, uint32_t state, size_t width) {
    const uint32_t *first = &batch->pattern->mdp.first_choice[state];
    const vec *policy = batch->policy;
    vec *gradient = batch->gradient;
    for (int pass = 0; pass < 2; pass++) {
        vec mean[MAX_BATCH_VECTORS] = {{0}};
        for (size_t c = first[0]; c < first[1]; c++) {
            EACH_VECTOR(v) {
                mean[v] += policy[c * width + v] * gradient[c * width + v];
            }
        }
        for (size_t c = first[0]; c < first[1]; c++) {
            EACH_VECTOR(v) {
                vec centred = gradient[c * width + v] - mean[v];
                gradient[c * width + v] = pass == 0 ? centred : -centred * policy[c * width + v];
            }
        }
    }
}

#endif
