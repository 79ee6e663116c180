/* From AutoHit's logits to a strategy of the model. */
#ifndef MSSP_SOLVERS_AUTOHIT_TO_STRATEGY_H
#define MSSP_SOLVERS_AUTOHIT_TO_STRATEGY_H

#include "solvers/autohit/parameters.h"

/* The softmax profile, or if `rounded` the one that always makes its likeliest move. */
mssp_status parameters_to_strategy(const parameters_t *parameters, bool rounded,
                                   mssp_strategy **out, mssp_error *err);

#endif
