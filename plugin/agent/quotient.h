/* An agent's MDP with its instant end components collapsed.
 *
 * In such a component an agent can circle for ever at no cost, and reach any member from any other
 * at no cost. Circling never helps, but it would pass for free in every Bellman equation, so all
 * optimisation is done on this quotient, where it is impossible.
 *
 * States keep their numbers. One member of each component, its representative, has all choices that
 * leave the component or take time. Each other member has one instant choice, which leads there. */
#ifndef MSSP_AGENT_QUOTIENT_H
#define MSSP_AGENT_QUOTIENT_H

#include "agent/reach.h"

typedef struct {
    uint32_t state, choice;
} state_choice_t;

/* Where the states and choices of a corridor are in the quotient that it was cut from. */
typedef struct {
    const struct quotient *whole; /* NULL in a quotient that is no such part */
    const uint32_t *rule;         /* the own optimum, in the original of that */
    uint32_t *state;
    uint32_t *choice; /* NONE for an exit */
} quotient_part_t;

typedef struct quotient {
    const mdp_t *original;
    mdp_t mdp; /* the original itself if that has no such component; then the rest is NULL */
    uint32_t *representative; /* for each state; itself if it is in no component */
    uint32_t *
        source_choice; /* for each choice: the original's, or NONE on the way to a representative */
    bool *is_internal; /* for each original choice: whether it is instant and stays inside */
    predecessors_t predecessors; /* of the original */
    bool *is_lifted;             /* scratch for each state */
    state_choice_t *lifted;      /* the output of quotient_lift() */
    quotient_part_t part;
} quotient_t;

/* The MDP needs its distances, and must not move. */
mssp_status quotient_build(pool_t *owner, const mdp_t *mdp, quotient_t *out, mssp_error *err);

static inline bool quotient_is_proper(const quotient_t *quotient) {
    return quotient->source_choice != NULL;
}

/* For a proper quotient: lists in quotient->lifted the original choices that carry out one of its
 * choices, and returns their number. The first is that choice itself; the other members of its
 * component head for the state that has it. The way to a representative needs none. */
uint32_t quotient_lift(const quotient_t *quotient, uint32_t choice);

/* Turns a choice of the quotient for each state into one of the original. */
void quotient_lift_rule(const quotient_t *quotient, const uint32_t *choice, uint32_t *out);

#endif
