/* Between slots and the rows of a strategy's table. A row goes by agent, not by slot. It has the
 * model's state numbers, and counts the choices of each state from 0. */
#ifndef MSSP_MULTIAGENT_PRODUCT_SLOT_ROWS_H
#define MSSP_MULTIAGENT_PRODUCT_SLOT_ROWS_H

#include "multiagent/product/slots.h"

/* A stage of a move of the model. */
typedef struct {
    uint32_t state, choice; /* where the move begins, and its position among the choices there */
    uint32_t elapsed;       /* the ticks of its earlier stages */
} model_move_t;

/* On a quotient, the move may begin in another member of the slot's end component. */
model_move_t slot_model_move(const slots_t *slots, uint32_t slot, uint32_t choice);

void states_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row);
void progress_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row);

/* If `choices` is NULL, all that are not under way wait. */
void choices_to_row(const slots_t *slots, const uint32_t *states, const uint32_t *choices,
                    uint32_t *row);

/* Reads the choices of the agents that are to choose, and completes the joint choice. Fails if they
 * do not form one. Clears *is_usable if a quotient lacks one of them. */
mssp_status choices_from_row(const slots_t *slots, const uint32_t *states, const uint32_t *row,
                             uint32_t *choices, bool *is_usable, mssp_error *err);

/* Whether a table needs a row for the configuration. */
bool someone_is_to_choose(const slots_t *slots, const uint32_t *states);

#endif
