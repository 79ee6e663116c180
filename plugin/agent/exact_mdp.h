/* An MDP's probabilities as rationals, normalised without rounding. */
#ifndef MSSP_AGENT_EXACT_MDP_H
#define MSSP_AGENT_EXACT_MDP_H

#include <mssp/strategy.h>

#include "agent/quotient.h"
#include "support/error.h"
#include "support/number_pool.h"

typedef struct {
    const mdp_t *mdp;
    mpq_ptr probability; /* for each edge */
} exact_mdp_t;

/* Reads the probabilities of `mdp`, which is borrowed, from the instance that it was built from. */
mssp_status exact_mdp_build(number_pool_t *owner, const mssp_instance *instance, const mdp_t *mdp,
                            exact_mdp_t *out, mssp_error *err);

/* The same for a quotient, given its original's. `out` may be `original`. */
mssp_status exact_mdp_of_quotient(number_pool_t *owner, const exact_mdp_t *original,
                                  const quotient_t *quotient, exact_mdp_t *out, mssp_error *err);

/* The chain that a randomised rule induces, numbered as in agent/rule.h. Each state has one choice,
 * whose number is the state's. */
mssp_status exact_mdp_under_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                 const mssp_model *model, const mssp_rule *rule, exact_mdp_t *out,
                                 mssp_error *err);

#endif
