/* The Markov chain that any strategy induces on the product, with rational probabilities.
 *
 * An agent with a randomised rule moves in the chain of that rule, as agent/rule.h numbers it. The
 * explorer's clock counts the ticks while departures remain; for a table, it is 1 once the agents
 * have left the table. Agents that share targets and a plan are interchangeable. One that circles
 * in instant moves under its plan goes to the caught state of agent/pass/circling.h. */
#ifndef MSSP_MULTIAGENT_PRODUCT_INDUCED_H
#define MSSP_MULTIAGENT_PRODUCT_INDUCED_H

#include "agent/pass/circling.h"
#include "multiagent/product/rationals.h"

typedef struct {
    number_pool_t numbers;
    const mssp_strategy *strategy;
    explorer_t explorer;
    const exact_mdp_t **plain; /* for each slot, its team's MDP */
    const exact_mdp_t **exact; /* for each slot, what it moves in: that MDP, or its rule's chain */
    uint32_t last_clock;       /* the tick after the last departure */
    circling_search_t search;
} induced_chain_t;

/* Numbers the start as 0. Unless `classes` is NULL, only agents with the same number in it are
 * interchangeable. Call induced_close() even after a failure. */
mssp_status induced_open(induced_chain_t *chain, const problem_t *problem, const exact_mdp_t *teams,
                         const mssp_strategy *strategy, const uint32_t *classes, mssp_error *err);
void induced_close(induced_chain_t *chain);

/* Moves the explorer to a configuration, and to the joint choice that the strategy makes there. */
mssp_status induced_visit(induced_chain_t *chain, uint32_t number, mssp_error *err);

static inline bool induced_is_randomised(const induced_chain_t *chain, uint32_t slot) {
    return chain->exact[slot] != chain->plain[slot];
}

/* The number of memory states of the agent in `slot`. */
uint32_t induced_memory(const induced_chain_t *chain, uint32_t slot);

#endif
