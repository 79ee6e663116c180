/* The best deterministic plans with a clock, by trying them all. No code is shared with the
 * solvers.
 */
#ifndef MSSP_TESTS_BRUTE_FORCE_H
#define MSSP_TESTS_BRUTE_FORCE_H

#include <mssp/instance.h>

enum { BRUTE_AGENTS = 3, BRUTE_STATES = 6 }; /* the most that an instance may have */

/* Choices that a plan must make at every time, numbered within their states. */
typedef struct {
    bool is_fixed[BRUTE_AGENTS][BRUTE_STATES];
    uint32_t choice[BRUTE_AGENTS][BRUTE_STATES];
} fixed_choices_t;

/* The least value of a profile whose plans choose by state and time for `clock` steps, and by state
 * alone after that. A profile attains it, so no sound bound exceeds it. `fixed` may be NULL. */
double brute_force(const mssp_instance *instance, uint32_t clock, const fixed_choices_t *fixed);

#endif
