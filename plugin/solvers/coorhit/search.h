/* One depth-first pass that narrows the bounds of the start configuration. */
#ifndef MSSP_SOLVERS_COORHIT_SEARCH_H
#define MSSP_SOLVERS_COORHIT_SEARCH_H

#include "solvers/coorhit/menu.h"

/* A zeroed search with its `graph` set is ready. Its memory is the space's. */
typedef struct {
    space_t *graph;
    VECTOR(struct frame) frames;
    size_t depth;
    VECTOR(uint32_t) cyclic; /* every node that a cycle has ever kept a pass from settling */
    bool met_cycle;          /* in the last pass */
} search_t;

/* Ends with the start's bounds within `tolerance` or its lower bound above `limit`, unless it meets
 * a cycle or the space is spent. The bounds hold either way. */
void search_pass(search_t *run, double tolerance, double limit);

#endif
