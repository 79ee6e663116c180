#include <stdint.h>

typedef float real;
typedef int32_t real_bits;
#define KERNEL portable_kernel
#define KERNEL_TARGET
#include "solvers/autohit/kernel_body.h"
