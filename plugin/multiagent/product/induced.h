/* The Markov chain that any strategy induces on the agents together, explored node by node.
 *
 * A node holds each slot's state and memory state, and a clock: the steps so far while departures
 * remain, or for a table whether it has been left. Agents that share targets and a plan are
 * interchangeable. Node 0 is the start, and a step in which someone arrives has no node. */
#ifndef MSSP_MULTIAGENT_PRODUCT_INDUCED_H
#define MSSP_MULTIAGENT_PRODUCT_INDUCED_H

#include "agent/exact_mdp.h"
#include "multiagent/product/configurations.h"
#include "multiagent/product/slots.h"

typedef struct {
    number_pool_t owner;
    const mssp_strategy *strategy;
    slots_t slots;
    const exact_mdp_t **by_slot;
    uint32_t last_tick;
    configuration_set_t nodes;
    outcomes_t outcomes;
    uint32_t *here, *next, *by_agent, *choices;
} induced_chain_t;

/* `classes`, unless NULL, splits the interchangeable agents further. Call induced_close() even
 * after a failure. */
mssp_status induced_open(induced_chain_t *process, const problem_t *problem,
                         const exact_mdp_t *teams, const mssp_strategy *strategy,
                         const uint32_t *classes, mssp_error *err);
void induced_close(induced_chain_t *process);

/* Sets process->here, and the moves of process->walk, to those of a node. */
mssp_status induced_visit(induced_chain_t *process, uint32_t node, mssp_error *err);

/* The node of the walk's current outcome, which may be new; NONE if memory ran out. */
uint32_t induced_successor(induced_chain_t *process);

#endif
