/* The Markov chain that any strategy induces on the agents together, explored node by node.
 *
 * A node holds each slot's state and memory state, and a clock: the steps so far while departures
 * remain, or for a table whether it has been left. Agents that share targets and a plan are
 * interchangeable. Node 0 is the start, and a step in which someone arrives has no node. */
#ifndef MSSP_EVALUATE_INDUCED_H
#define MSSP_EVALUATE_INDUCED_H

#include "exact/odds.h"
#include "product/configs.h"
#include "product/seating.h"

typedef struct {
    numbers owner;
    const mssp_strategy *strategy;
    seating seats;
    const odds **by_slot;
    uint32_t last_tick;
    config_set nodes;
    outcome_walk walk;
    uint32_t *here, *next, *by_agent, *choices;
} induced_chain;

/* `classes`, unless NULL, splits the interchangeable agents further. Call induced_close() even
 * after a failure. */
mssp_status induced_open(induced_chain *process, const problem *task, const odds *teams,
                         const mssp_strategy *strategy, const uint32_t *classes, mssp_error *err);
void induced_close(induced_chain *process);

/* Sets process->here, and the moves of process->walk, to those of a node. */
mssp_status induced_visit(induced_chain *process, uint32_t node, mssp_error *err);

/* The node of the walk's current outcome, which may be new; NONE if memory ran out. */
uint32_t induced_successor(induced_chain *process);

#endif
