/* An MDP's probabilities as rationals, normalised without rounding. */
#ifndef MSSP_AGENT_EXACT_MDP_H
#define MSSP_AGENT_EXACT_MDP_H

#include <mssp/strategy.h>

#include "agent/mdp.h"
#include "support/error.h"
#include "support/number_pool.h"

typedef struct {
    const mdp_t *mdp;
    mpq_ptr probability; /* for each edge */
} exact_mdp_t;

/* Reads the probabilities of `mdp`, which is borrowed, from the model that it was built from. */
mssp_status exact_mdp_build(number_pool_t *owner, const mssp_model *model, const mdp_t *mdp,
                            exact_mdp_t *out, mssp_error *err);

/* The chain that a randomised rule induces. Its state and its one choice are both numbered
 * state * memory + memory state. */
mssp_status exact_mdp_under_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                 const mssp_model *model, const mssp_rule *rule, exact_mdp_t *out,
                                 mssp_error *err);

#endif
