/* The order in which a configuration lists the agents: by team, then by number. */
#ifndef MSSP_MULTIAGENT_PRODUCT_SLOTS_H
#define MSSP_MULTIAGENT_PRODUCT_SLOTS_H

#include "multiagent/problem.h"

typedef struct {
    uint32_t count;
    uint32_t *agent, *team;             /* in each slot */
    const mdp_t **mdp;                  /* of each slot */
    uint32_t *start;                    /* the first configuration */
    uint32_t state_limit, choice_limit; /* above every MDP state, and every choice of a state */
} slots_t;

/* `teams` gives each agent's; NULL takes the instance's. Check owner->failed afterwards. */
slots_t slots_new(pool_t *owner, const problem_t *problem, const uint32_t *teams);

#endif
