/* The definitions, computed naively on the whole product. No code is shared with the solvers. */
#ifndef MSSP_TESTS_ORACLE_H
#define MSSP_TESTS_ORACLE_H

#include <mssp/instance.h>

/* The coordinated optimum, by value iteration. It must be finite and not large. */
double oracle_coordinated(const mssp_instance *instance);

/* The value of the best memoryless deterministic profile, by trying each one. A profile that
 * may take some hundreds of steps counts as infinite. */
double oracle_memoryless(const mssp_instance *instance);

#endif
