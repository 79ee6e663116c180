/* The coordinated optimum in rationals. */
#ifndef MSSP_EXACT_OPTIMISE_H
#define MSSP_EXACT_OPTIMISE_H

#include "solve/answer.h"

/* Starts from best->strategy, which needs a finite value. Leaves `best` alone if it is stopped. */
mssp_status optimise_exactly(problem *task, answer *best, mssp_error *err);

#endif
