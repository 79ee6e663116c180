/* The sparsity pattern of the Markov chain that a randomised rule induces on an MDP. A link is a
 * transition of that chain: it merges the edges from all choices of one state to one successor. The
 * kernels walk the links once for each step, and there are fewer of them than edges. */
#ifndef MSSP_SOLVERS_AUTOHIT_PATTERN_H
#define MSSP_SOLVERS_AUTOHIT_PATTERN_H

#include "solvers/autohit/timed_pattern.h"

typedef struct {
    mdp_t mdp; /* with memory, if there is any */
    uint32_t links;
    size_t pairs;           /* of a state and a step, whose mass the passes keep */
    timed_pattern_t *timed; /* with durations, in place of the rest */
    uint32_t *first_link, *link_successor;
    uint32_t *link_of;              /* for each MDP edge */
    uint32_t *first_in, *in_source; /* the links again, grouped by successor */
    uint32_t *in_position;          /* each link's position among those */
    VECTOR(uint32_t) exit_states;   /* the states with a choice that can arrive */
    uint32_t *nearest;              /* the least distance to a target among states 0 to this one */
} pattern_t;

mssp_status pattern_build(pool_t *owner, const mdp_t *plain, uint32_t memory, uint32_t horizon,
                          pattern_t *out, mssp_error *err);

typedef struct {
    uint32_t begin, end;
} state_range_t;

/* A range that holds every state that can be reached within `step` steps and can arrive within
 * `left` more. It may hold others too. */
state_range_t pattern_range(const pattern_t *pattern, uint32_t step, uint32_t left);

#endif
