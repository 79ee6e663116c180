/* Sparse Gaussian elimination in rationals. */
#ifndef MSSP_EXACT_ELIMINATE_H
#define MSSP_EXACT_ELIMINATE_H

#include "exact/equations.h"
#include "graph/components.h"
#include "support/numeric.h"

/* Sets the values of one strongly connected part, given those of the parts before it. */
mssp_status eliminate_part(equations *system, const components *parts, uint32_t part,
                           mssp_error *err);

#endif
