/* The MDP of one team: the states of a model that its agents can reach before they arrive.
 *
 * Targets are not states of it. A choice's chance of entering one is `arrive`, and with the
 * probabilities of its edges that sums to 1. States are renumbered breadth first from the starts,
 * and keep their choices in order. The choices of state s run from first_choice[s] up to, but
 * without, first_choice[s + 1], and likewise the edges of a choice. */
#ifndef MSSP_AGENT_MDP_H
#define MSSP_AGENT_MDP_H

#include <mssp/instance.h>

#include "support/arithmetic.h"
#include "support/pool.h"

typedef struct {
    uint32_t states, choices, edges;
    uint32_t starts;        /* the states in which agents begin are numbered first */
    uint32_t *first_choice; /* states + 1 */
    uint32_t *first_edge;   /* choices + 1 */
    uint32_t *successor;
    double *probability;
    double *arrive;        /* for each choice */
    uint32_t *model_state; /* each state's number in the model */
    uint32_t *mdp_state;   /* each model state's number here, or NONE */
    uint32_t *earliest;    /* the fewest steps from a start; ascending */
    uint32_t *distance;    /* the fewest steps to a target, or NONE */
} mdp_t;

/* An empty MDP with room for this much. It has no `model_state` and no `mdp_state`. Failure is
 * reported in owner->failed. */
mdp_t mdp_allocate(pool_t *owner, size_t states, size_t choices, size_t edges);

/* No agent of the team may start on a target. Leaves `distance` to find_distances(). */
mssp_status mdp_build(pool_t *owner, const mssp_instance *instance, uint32_t team, mdp_t *out,
                      mssp_error *err);

/* The MDP in which an agent also chooses its next memory state (the paper's Theorem 5). State s
 * with memory m becomes s * memory + m, and its choice c with next memory n becomes its choice
 * c * memory + n. The result has no `model_state` and no `mdp_state`. */
mssp_status mdp_with_memory(pool_t *owner, const mdp_t *plain, uint32_t memory, mdp_t *out,
                            mssp_error *err);

/* The expectation of `values` after `choice`, where a target has the value 0. */
static inline double mdp_expect(const mdp_t *mdp, uint32_t choice, const double *values) {
    double sum = 0;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * values[mdp->successor[e]];
    }
    return sum;
}

#endif
