/* Between a strategy's rules, which speak of the model, and choices of an agent's MDP. */
#ifndef MSSP_AGENT_RULE_H
#define MSSP_AGENT_RULE_H

#include <mssp/strategy.h>

#include "agent/mdp.h"
#include "numeric/chain.h"

/* The Markov chain that a rule induces, as an MDP and one choice for each of its states. For a
 * deterministic rule that is the agent's MDP. For a randomised one it is a new MDP, whose state
 * s * memory + m stands for state s with memory m, and has the rule's mixture as its only choice.
 * With durations, that choice is an instant draw of the move, which then has a state of its own. */
typedef struct {
    const mdp_t *mdp;
    uint32_t *choice;
    wide_t *value; /* the expected steps from each state; NULL until rule_chain_solve() */
    double error;  /* of those, as chain_solve() reports it */
} rule_chain_t;

mssp_status rule_chain_build(pool_t *owner, const mdp_t *mdp, const mssp_model *model,
                             const mssp_rule *rule, rule_chain_t *out, mssp_error *err);

/* Does nothing if the values are known already. */
mssp_status rule_chain_solve(pool_t *owner, rule_chain_t *rule, budget_t *budget, mssp_error *err);

/* Replaces `chain` by the one that `choice` induces. A state whose choice is NONE never arrives. */
void chain_of_choices(chain_t *chain, const mdp_t *mdp, const uint32_t *choice);

/* The MDP's choice that a strategy means by a position among those of the model's state. */
static inline uint32_t mdp_choice_at(const mdp_t *mdp, uint32_t state, uint32_t position) {
    return mdp->first_choice[state] + (mdp_is_under_way(mdp, state) ? 0 : position);
}

/* Adds a deterministic rule given as a choice for each state of the MDP. */
mssp_status add_mdp_rule(mssp_strategy *strategy, const mdp_t *mdp, const uint32_t *choice,
                         uint32_t *index, mssp_error *err);

#endif
