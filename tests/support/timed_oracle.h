/* The coordinated optimum with durations, found without any of the library's algorithms. */
#ifndef MSSP_TESTS_TIMED_ORACLE_H
#define MSSP_TESTS_TIMED_ORACLE_H

#include "timed.h"

/* In the reward's unit, for at most three agents on a tiny model. Where no strategy arrives surely,
 * the result is merely large. */
double naive_timed_optimum(const mssp_instance *timed);

#endif
