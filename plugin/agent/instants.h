/* The order in which instant moves are taken within one tick. */
#ifndef MSSP_AGENT_INSTANTS_H
#define MSSP_AGENT_INSTANTS_H

#include "agent/mdp.h"
#include "numeric/components.h"

/* The strongly connected components of the graph of instant moves, as far as their states have
 * such a move. A component comes after every one that it can reach. */
typedef struct instants {
    uint32_t count;
    uint32_t *first; /* count + 1 positions in `members` */
    uint32_t *members;
    uint32_t *component; /* of each state, or NONE */
    bool *is_cyclic;     /* for each component */
    bool has_cycles;
} instants_t;

/* Sets mdp->instants and mdp->longest_duration. */
mssp_status order_instant_moves(pool_t *owner, mdp_t *mdp, mssp_error *err);

/* The components of the graph of the `allowed` choices. */
mssp_status components_of_choices(pool_t *owner, const mdp_t *mdp, const bool *allowed,
                                  components_t *out, mssp_error *err);

static inline const uint32_t *component_members(const instants_t *order, uint32_t component) {
    return order->members + order->first[component];
}

static inline uint32_t component_size(const instants_t *order, uint32_t component) {
    return order->first[component + 1] - order->first[component];
}

/* Whether an edge of `choice` leads into `component` without time passing. */
static inline bool edge_stays_in(const mdp_t *mdp, uint32_t choice, uint32_t edge,
                                 uint32_t component) {
    return mdp->duration[choice] == 0 &&
           mdp->instants->component[mdp->successor[edge]] == component;
}

/* The state's component if that has a cycle, and otherwise NONE. */
static inline uint32_t cycle_of(const mdp_t *mdp, uint32_t state) {
    uint32_t component = mdp->instants ? mdp->instants->component[state] : NONE;
    return component != NONE && mdp->instants->is_cyclic[component] ? component : NONE;
}

#endif
