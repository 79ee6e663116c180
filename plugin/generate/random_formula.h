/* What the random formulas share. */
#ifndef MSSP_GENERATE_RANDOM_FORMULA_H
#define MSSP_GENERATE_RANDOM_FORMULA_H

#include <mssp/formula.h>

#include "support/random.h"

void shuffle(random_source_t *random, int32_t *items, uint32_t count);

/* Adds the clause in the order of its variables, which hides how it was drawn. */
mssp_status add_sorted_clause(mssp_formula *formula, int32_t literals[3], mssp_error *err);

/* Frees the formula and clears the pointer unless `status`, which is passed on, is MSSP_OK. */
mssp_status keep_if_ok(mssp_status status, mssp_formula **formula);

#endif
