#include "solvers/autohit/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

typedef float real;
typedef int32_t real_bits;
#define KERNEL avx2_kernel
#define KERNEL_TARGET __attribute__((target("avx2,fma")))
#define VECTOR_SQRT _mm256_sqrt_ps
#include "solvers/autohit/kernel_body.h"
#endif

const kernel_t *fastest_kernel(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return &avx2_kernel;
    }
#endif
    return &portable_kernel;
}
