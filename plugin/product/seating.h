/* The order in which a configuration lists the agents: by team, then by number. */
#ifndef MSSP_PRODUCT_SEATING_H
#define MSSP_PRODUCT_SEATING_H

#include "solve/problem.h"

typedef struct {
    uint32_t slots;
    uint32_t *agent, *team;             /* in each slot */
    const arena **field;                /* of each slot */
    uint32_t *start;                    /* the first configuration */
    uint32_t state_limit, choice_limit; /* above every arena state, and every choice of a state */
} seating;

/* `teams` gives each agent's; NULL takes the instance's. Check owner->failed afterwards. */
seating seating_new(pool *owner, const problem *task, const uint32_t *teams);

#endif
