/* The order in which a configuration lists the agents: by team, then by number. Team mates are
 * interchangeable, so a configuration keeps the states of each team in ascending order. */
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

/* The choices of a slot that holds `state` run from the first up to, but without, the end. */
static inline uint32_t slot_first_choice(const slots_t *slots, uint32_t slot, uint32_t state) {
    return slots->mdp[slot]->first_choice[state];
}

static inline uint32_t slot_end_choice(const slots_t *slots, uint32_t slot, uint32_t state) {
    return slots->mdp[slot]->first_choice[state + 1];
}

/* A row of a strategy's table goes by agent, not by slot. It has the model's state numbers, and
 * counts the choices of each state from 0. */
void states_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row);
void choices_to_row(const slots_t *slots, const uint32_t *states, const uint32_t *choices,
                    uint32_t *row);
void choices_from_row(const slots_t *slots, const uint32_t *states, const uint32_t *row,
                      uint32_t *choices);

#endif
