/* Where an agent is at an event: in a state of its MDP, or in the middle of a choice with some
 * ticks left. The second kind is numbered after the states, by a formula, so no move is unrolled.
 * Without durations every position is a state. */
#ifndef MSSP_MULTIAGENT_PRODUCT_POSITIONS_H
#define MSSP_MULTIAGENT_PRODUCT_POSITIONS_H

#include "agent/mdp.h"

/* In a joint choice, stands for the choice of an agent that keeps its position: it waits for
 * another's instant move, or is idle. */
#define STAYS (NONE - 1)

/* Above every position. */
static inline uint64_t position_limit(const mdp_t *mdp) {
    return mdp->states + (mdp->duration ? (uint64_t)(mdp->longest_duration - 1) * mdp->choices : 0);
}

/* `left` is at least 1, and below the choice's duration. */
static inline uint32_t position_within(const mdp_t *mdp, uint32_t choice, uint32_t left) {
    return mdp->states + (left - 1) * mdp->choices + choice;
}

static inline bool position_is_state(const mdp_t *mdp, uint32_t position) {
    return position < mdp->states;
}

/* These two are for a position that is not a state. */
static inline uint32_t position_choice(const mdp_t *mdp, uint32_t position) {
    return (position - mdp->states) % mdp->choices;
}

static inline uint32_t position_ticks_left(const mdp_t *mdp, uint32_t position) {
    return (position - mdp->states) / mdp->choices + 1;
}

/* The time until `choice` ends, for an agent that begins it or goes on with it. */
static inline uint32_t ticks_until_end(const mdp_t *mdp, uint32_t position, uint32_t choice) {
    return position_is_state(mdp, position) ? mdp_duration(mdp, choice)
                                            : position_ticks_left(mdp, position);
}

/* Whether a move of the model has begun and not ended. */
static inline bool position_is_under_way(const mdp_t *mdp, uint32_t position) {
    return !position_is_state(mdp, position) || mdp_is_under_way(mdp, position);
}

/* With durations, an agent that cannot arrive any more makes no further moves, and so no events. */
static inline bool position_is_idle(const mdp_t *mdp, uint32_t position) {
    return mdp->duration && !position_is_under_way(mdp, position) &&
           (mdp->distance[position] == NONE || position + 1 == mdp->arrived);
}

/* What an agent does while time passes, if it has no say: it goes on with its move, or STAYS
 * because it is idle. NONE if it is to choose. */
static inline uint32_t position_given_choice(const mdp_t *mdp, uint32_t position) {
    if (!position_is_state(mdp, position)) {
        return position_choice(mdp, position);
    }
    if (mdp_is_under_way(mdp, position)) {
        return mdp->first_choice[position];
    }
    return position_is_idle(mdp, position) ? STAYS : NONE;
}

static inline bool choice_is_instant(const mdp_t *mdp, uint32_t choice) {
    return choice < STAYS && mdp_duration(mdp, choice) == 0;
}

#endif
