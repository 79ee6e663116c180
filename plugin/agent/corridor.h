/* The few choices of a large MDP that good plans make.
 *
 * A corridor has the starts, and is closed: it has every state that one of its choices can lead to,
 * and in each of its states the own optimum's choice and all instant ones. So a plan within it is a
 * plan of the whole MDP. docs/proofs.md shows what may be concluded from it. */
#ifndef MSSP_AGENT_CORRIDOR_H
#define MSSP_AGENT_CORRIDOR_H

#include "agent/optimum.h"
#include "agent/quotient.h"

typedef struct {
    pool_t *owner;
    const quotient_t *whole;
    const optimum_t *optimum;
    bool *has_state, *has_choice;
    VECTOR(uint32_t) states; /* in the order in which they were added */
    uint32_t choices;        /* their number */
} corridor_t;

/* The corridor of the own optimum. These report failure in owner->failed. */
corridor_t corridor_new(pool_t *owner, const quotient_t *whole, const optimum_t *optimum);

/* `choice` must be one of a state that the corridor has. */
void corridor_add(corridor_t *corridor, uint32_t choice);

/* All choices of a state that it has. */
void corridor_add_all(corridor_t *corridor, uint32_t state);

/* What stands for all the choices of a state that leave the corridor. */
typedef struct {
    /* Writes its outcomes, all of which arrive and take time, and at most `most_outcomes` of them.
     */
    void (*write)(void *context, uint32_t state, spread_writer_t *writer);
    void *context;
    size_t most_outcomes;
} exits_t;

/* A corridor as an MDP of its own, whose quotient knows the way back to the whole. */
typedef struct {
    quotient_t quotient;
    optimum_t optimum;
} passage_t;

/* With `exits`, which may be NULL, a state that lacks some choices gets one more as its last. The
 * result is NULL if memory ran out. */
const passage_t *corridor_cut(pool_t *owner, const corridor_t *corridor, const exits_t *exits);

#endif
