/* Bounds for the configurations that lie on cycles. */
#ifndef MSSP_SOLVERS_COORHIT_CYCLES_H
#define MSSP_SOLVERS_COORHIT_CYCLES_H

#include "solvers/coorhit/search.h"

/* Makes the bounds of `members` as tight as the bounds of all other nodes allow, to within
 * a fraction of `tolerance`. */
mssp_status settle_cycles(search_t *search, const uint32_t *members, uint32_t count,
                          double tolerance, mssp_error *err);

#endif
