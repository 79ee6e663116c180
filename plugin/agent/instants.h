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

/* At least the expected number of moves that any strategy makes from any state, up to and with the
 * first that takes time. A move that is repeated until it leaves its state counts once. This is
 * infinite if instant moves form an end component. */
mssp_status count_moves_per_tick(const mdp_t *mdp, double *out, mssp_error *err);

#endif
