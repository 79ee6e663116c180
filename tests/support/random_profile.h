/* Profiles that no solver would return. */
#ifndef MSSP_TESTS_RANDOM_PROFILE_H
#define MSSP_TESTS_RANDOM_PROFILE_H

#include "fixtures.h"

/* Its plans have no departures from this tick on. */
enum { DEPARTURE_TICKS = 6 };

/* For a small instance with a reward. A third agent shares the first one's plan. */
mssp_strategy *random_profile(const mssp_instance *timed, uint32_t seed);

#endif
