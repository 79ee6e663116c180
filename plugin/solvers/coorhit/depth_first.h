/* One depth-first pass that narrows the bounds of the start configuration. */
#ifndef MSSP_SOLVERS_COORHIT_DEPTH_FIRST_H
#define MSSP_SOLVERS_COORHIT_DEPTH_FIRST_H

#include "solvers/coorhit/candidates.h"

/* It is ready when zeroed but for `search`, whose memory it uses. */
typedef struct {
    search_t *search;
    VECTOR(struct frame) frames;
    size_t depth;
    bool met_cycle; /* in the last pass */
} depth_first_t;

/* Ends with the start's bounds within `tolerance` or its lower bound above `limit`, unless it meets
 * a cycle or the search is spent. The bounds hold either way. */
void depth_first_pass(depth_first_t *pass, double tolerance, double limit);

#endif
