/* The order in which a configuration lists the agents: by team, then by number. Team mates are
 * interchangeable, so a configuration keeps the states of each team in ascending order. With
 * durations, what a slot holds is a position, though arrays of them are still called `states`. */
#ifndef MSSP_MULTIAGENT_PRODUCT_SLOTS_H
#define MSSP_MULTIAGENT_PRODUCT_SLOTS_H

#include "multiagent/problem.h"
#include "multiagent/product/positions.h"

typedef struct {
    uint32_t count;
    uint32_t arrivals;                  /* that end the run */
    uint32_t *agent, *team;             /* in each slot */
    const mdp_t **mdp;                  /* of each slot */
    uint32_t *start;                    /* the first configuration */
    uint32_t state_limit, choice_limit; /* above every MDP state, and every choice of a state */
    const problem_t *collapsed; /* the problem whose quotients the MDPs are, if any is proper */
} slots_t;

/* `teams` gives each agent's; NULL takes the instance's. Check owner->failed afterwards. */
slots_t slots_new(pool_t *owner, const problem_t *problem, const uint32_t *teams);

/* The same on the teams' quotients, with the same numbers for their choices and edges. The members
 * of an end component count as its representative, so no slot ever holds another. */
slots_t slots_on_quotients(pool_t *owner, const problem_t *problem, const uint32_t *teams);

/* The proper quotient that the slot moves in, or NULL. */
static inline const quotient_t *slot_quotient(const slots_t *slots, uint32_t slot) {
    const quotient_t *quotient =
        slots->collapsed ? &team_of_agent(slots->collapsed, slots->agent[slot])->quotient : NULL;
    return quotient && quotient_is_proper(quotient) ? quotient : NULL;
}

/* What a proper quotient makes of an original choice; NONE if that stays inside a component. */
uint32_t choice_in_quotient(const quotient_t *quotient, uint32_t choice);

static inline bool slots_are_timed(const slots_t *slots) {
    return slots->mdp[0]->duration != NULL;
}

/* Twins are team mates in one position. */
static inline bool slot_has_twin_before(const slots_t *slots, const uint32_t *states,
                                        uint32_t slot) {
    return slot > 0 && slots->team[slot] == slots->team[slot - 1] &&
           states[slot] == states[slot - 1];
}

/* The choices of a slot that holds `state` run from the first up to, but without, the end. */
static inline uint32_t slot_first_choice(const slots_t *slots, uint32_t slot, uint32_t state) {
    return slots->mdp[slot]->first_choice[state];
}

static inline uint32_t slot_end_choice(const slots_t *slots, uint32_t slot, uint32_t state) {
    return slots->mdp[slot]->first_choice[state + 1];
}

/* What is still needed in a configuration. With NULL `states`, nobody has arrived. Each slot counts
 * as a team of its own. */
static inline quorum_t quorum_at(const slots_t *slots, const uint32_t *states) {
    quorum_t quorum = {slots->arrivals, slots->count, NONE};
    for (uint32_t slot = 0; slots->arrivals > 1 && slot < slots->count; slot++) {
        quorum.needed -= states && states[slot] + 1 == slots->mdp[slot]->arrived;
        quorum.timer = slots->mdp[slot]->arrived ? quorum.timer : slot;
    }
    quorum.agents -= quorum.timer != NONE;
    return quorum;
}

#endif
