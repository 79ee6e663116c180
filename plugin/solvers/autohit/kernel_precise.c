#include <stdint.h>

typedef double real;
typedef int64_t real_bits;
#define KERNEL precise_kernel
#define KERNEL_TARGET
#include "solvers/autohit/kernel_body.h"
