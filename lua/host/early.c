/* GCC's OpenMP narrows the affinity as it is loaded, before main(). Only a program, not a module,
 * can have a function called earlier than that. */
#include "bindings/affinity.h"

#ifdef __linux__
__attribute__((used, section(".preinit_array"))) static void (*before_libraries)(void) =
    affinity_remember;
#endif
