/* Depth-first passes of shrinking tolerance, so that there are proven bounds and a strategy
 * whenever the search is stopped. */
#ifndef MSSP_SOLVERS_COORHIT_PASSES_H
#define MSSP_SOLVERS_COORHIT_PASSES_H

#include "solvers/coorhit/depth_first.h"

/* Goes on until the gap is closed, passes stop helping, or about `work` is done. */
mssp_status run_passes(depth_first_t *pass, double work, mssp_error *err);

#endif
