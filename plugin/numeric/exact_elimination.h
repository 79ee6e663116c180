/* Sparse Gaussian elimination in rationals. */
#ifndef MSSP_NUMERIC_EXACT_ELIMINATION_H
#define MSSP_NUMERIC_EXACT_ELIMINATION_H

#include "numeric/components.h"
#include "numeric/exact_chain.h"
#include "support/arithmetic.h"

/* Sets the values of one strongly connected part, given those of the parts before it. */
mssp_status eliminate_part(equations_t *system, const components_t *parts, uint32_t part,
                           mssp_error *err);

#endif
