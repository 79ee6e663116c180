/* The shape of the Markov chain that any randomised strategy induces on an MDP. The choices of a
 * state that share a successor share a link, which is what the kernels walk. */
#ifndef MSSP_SOLVERS_AUTOHIT_PATTERN_H
#define MSSP_SOLVERS_AUTOHIT_PATTERN_H

#include "agent/mdp.h"
#include "support/error.h"

typedef struct {
    mdp_t mdp; /* with memory, if there is any */
    uint32_t links;
    uint32_t *first_link, *link_target;
    uint32_t *link_of;              /* for each MDP edge */
    uint32_t *first_in, *in_source; /* the links again, grouped by target */
    uint32_t *in_slot;              /* each link's position among those */
    VECTOR(uint32_t) gates;         /* the states with a choice that can arrive */
    uint32_t *nearest;              /* the least distance of this state and the earlier ones */
} pattern_t;

mssp_status pattern_build(pool_t *owner, const mdp_t *plain, uint32_t memory, pattern_t *out,
                          mssp_error *err);

typedef struct {
    uint32_t begin, end;
} state_range_t;

/* Covers the states that can be reached in `step` steps and can arrive within `left` more. */
state_range_t pattern_range(const pattern_t *shape, uint32_t step, uint32_t left);

#endif
