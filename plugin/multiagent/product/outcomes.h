/* The outcomes of one joint step that do not end the run.
 *
 * Agents sit in slots, and the slots of a team are adjacent. Outcomes come with each team's states
 * in ascending order. Neighbours that make the same move are enumerated as a multiset, so n agents
 * on one coin give n + 1 outcomes, not 2^n. Other outcomes may repeat. */
#ifndef MSSP_MULTIAGENT_PRODUCT_OUTCOMES_H
#define MSSP_MULTIAGENT_PRODUCT_OUTCOMES_H

#include "agent/mdp.h"
#include "objective/objective.h"

typedef struct {
    uint32_t count;
    const uint32_t *successor;
    const double *probability;
    double arrive;
} move_t;

typedef struct {
    uint32_t slots;
    const uint32_t *team; /* of each slot */
    move_t *moves;        /* the caller's input, one for each slot */
    uint32_t *states;     /* the current outcome, and room for the clock of an explorer */
    double probability;

    /* If several arrivals are needed, each slot's mdp->arrived, and otherwise NULL. A move that may
     * arrive then has a last edge to that state. */
    const uint32_t *arrived;
    quorum_t quorum;

    /* For each slot. Twins are neighbours in one team that make the same move. */
    uint32_t *pick;         /* the edge of its move that it takes */
    uint32_t *twins_before; /* how many of its twins come before it */
    uint32_t *repeats;      /* how many of those take the same edge, plus one for itself */
    double *prefix;         /* the probability of the picks before it */
} outcomes_t;

/* Check owner->failed afterwards. `team` is borrowed. */
outcomes_t outcomes_new(pool_t *owner, uint32_t slots, const uint32_t *team);

static inline move_t mdp_move(const mdp_t *mdp, uint32_t choice) {
    uint32_t first = mdp->first_edge[choice];
    return (move_t){mdp->first_edge[choice + 1] - first, mdp->successor + first,
                    mdp->probability + first, mdp->arrive[choice]};
}

/* Gives each slot the move of a choice in its MDP. */
static inline void outcomes_choose(outcomes_t *outcomes, const mdp_t *const *mdps,
                                   const uint32_t *choices) {
    for (uint32_t slot = 0; slot < outcomes->slots; slot++) {
        outcomes->moves[slot] = mdp_move(mdps[slot], choices[slot]);
    }
}

/* Each moves to an outcome, or returns false if none is left. */
bool outcomes_first(outcomes_t *outcomes);
bool outcomes_next(outcomes_t *outcomes);

/* The chance that the step ends the run. */
double outcomes_arrival(const outcomes_t *outcomes);

#endif
