/* The coordinated optimum under a cap, tick by tick. No code is shared with the library. */
#ifndef MSSP_TESTS_CAPPED_ORACLE_H
#define MSSP_TESTS_CAPPED_ORACLE_H

#include "timed.h"

/* In the instance's unit, for one or two agents on a tiny model. It heeds the avoided states. */
double naive_capped_optimum(const mssp_instance *capped);

#endif
