/* Numbers that are written as expressions, such as the bound of a property. */
#ifndef MSSP_MODEL_SELECT_CONSTANT_H
#define MSSP_MODEL_SELECT_CONSTANT_H

#include "model/select/expression.h"
#include "support/rational.h"

/* Fails unless the value is finite and the same in all states. Sums, products and quotients are
 * exact, so that 1/3 is a whole number of ticks of 1/3. */
mssp_status constant_evaluate(pool_t *scratch, const scope_t *scope, const char *text, mpq_t out,
                              mssp_error *err);

#endif
