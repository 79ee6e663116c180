/* The value of a strategy in rationals. */
#ifndef MSSP_EXACT_VALUE_H
#define MSSP_EXACT_VALUE_H

#include "exact/odds.h"
#include "solve/answer.h"

/* Sets *finite and, if that is true, `out`. Neither means anything if this stops the budget. */
mssp_status exact_value(problem *task, const odds *teams, const mssp_strategy *strategy, mpq_t out,
                        bool *finite, mssp_error *err);

/* The same for a caller that has no other use for the odds. */
mssp_status exact_value_alone(problem *task, const mssp_strategy *strategy, mpq_t out, bool *finite,
                              mssp_error *err);

/* Records the exact value of best->strategy, and with it the lower bound if it `is_optimal`. */
mssp_status answer_set_exact(problem *task, answer *best, const mpq_t value, bool is_optimal,
                             mssp_error *err);

#endif
