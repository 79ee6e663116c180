/* The outcomes of one joint step in which nobody arrives.
 *
 * Agents sit in slots, and the slots of a team are adjacent. Outcomes come with each team's states
 * in ascending order. Neighbours that make the same move are enumerated as a multiset, so n agents
 * on one coin give n + 1 outcomes, not 2^n. Other outcomes may repeat. */
#ifndef MSSP_PRODUCT_OUTCOMES_H
#define MSSP_PRODUCT_OUTCOMES_H

#include "graph/arena.h"

typedef struct {
    uint32_t count;
    const uint32_t *successor;
    const double *probability;
    double arrive;
} move;

typedef struct {
    uint32_t slots;
    const uint32_t *team; /* of each slot */
    move *moves;          /* the caller's input, one for each slot */
    uint32_t *states;     /* the current outcome */
    double probability;

    uint32_t *pick, *twins_before, *repeats;
    double *prefix;
} outcome_walk;

/* Check owner->failed afterwards. `team` is borrowed. */
outcome_walk outcomes_new(pool *owner, uint32_t slots, const uint32_t *team);

static inline move arena_move(const arena *field, uint32_t choice) {
    uint32_t first = field->first_edge[choice];
    return (move){field->first_edge[choice + 1] - first, field->successor + first,
                  field->probability + first, field->arrive[choice]};
}

/* Gives each slot the move of a choice in its arena. */
static inline void outcomes_choose(outcome_walk *walk, const arena *const *fields,
                                   const uint32_t *choices) {
    for (uint32_t slot = 0; slot < walk->slots; slot++) {
        walk->moves[slot] = arena_move(fields[slot], choices[slot]);
    }
}

/* for (bool more = outcomes_first(walk); more; more = outcomes_next(walk)) */
bool outcomes_first(outcome_walk *walk);
bool outcomes_next(outcome_walk *walk);

/* The chance that someone arrives. */
double outcomes_arrival(const outcome_walk *walk);

#endif
