/* What an MDP's graph alone says about arriving. */
#ifndef MSSP_AGENT_REACH_H
#define MSSP_AGENT_REACH_H

#include "agent/mdp.h"

/* The edges into each state, self-loops left out. Those into s belong to the choices from
 * choice[first[s]] up to, but without, choice[first[s + 1]]. */
typedef struct {
    uint32_t *first;    /* states + 1 */
    uint32_t *choice;   /* for each edge */
    uint32_t *edge;     /* likewise, that edge itself */
    uint32_t *state_of; /* for each choice */
} predecessors_t;

mssp_status find_predecessors(pool_t *owner, const mdp_t *mdp, predecessors_t *out,
                              mssp_error *err);

/* Fills in mdp->distance, and what depends on it if there are durations. */
mssp_status find_distances(pool_t *owner, mdp_t *mdp, const predecessors_t *predecessors,
                           mssp_error *err);

/* Marks the safe choices: those after which some strategy still arrives with probability 1. */
mssp_status find_safe_choices(const mdp_t *mdp, const predecessors_t *predecessors, bool *safe,
                              mssp_error *err);

/* A choice that starts a shortest path of the graph, or the first of all if none does. Together
 * they form no cycle. */
uint32_t shortest_path_choice(const mdp_t *mdp, uint32_t state);

#endif
