/* Makes a coordinated strategy's table shorter. */
#ifndef MSSP_SOLVERS_SIMPLIFY_ROWS_H
#define MSSP_SOLVERS_SIMPLIFY_ROWS_H

#include "solvers/simplify/simplify.h"

/* Drops the rows that are reached least often. From there on the agents follow their rules. */
mssp_status drop_unlikely_rows(simplifier_t *simplifier, mssp_error *err);

#endif
