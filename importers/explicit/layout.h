/* How a .tra file differs from the model that was built from it. Its reward files speak of the
 * transitions as it listed them. */
#ifndef MSSP_EXPLICIT_LAYOUT_H
#define MSSP_EXPLICIT_LAYOUT_H

#include <mssp/builder.h>

#include "support/names.h"

typedef struct {
    uint32_t state, position;
    uint64_t number; /* in the file */
} renumbered_choice;

typedef struct {
    uint32_t state, choice, successor;
} dropped_transition;

typedef struct {
    uint32_t state, successor, action;
} chain_action;

typedef struct {
    bool is_chain, is_storm;
    uint64_t declared_choices, listed_choices;
    VECTOR(renumbered_choice) renumbered; /* ascending in state and position */
    VECTOR(dropped_transition) dropped;   /* those of probability 0 */
    bool is_dropped_sorted;

    /* For repeats.c: the lines of those states of a chain that repeat a successor. */
    VECTOR(chain_action) chain_actions;
    name_table_t chain_action_names;
    bool has_unsorted_row, has_separate_rewards;
} tra_layout;

/* The position of the choice that the file calls `number`, in a state that has `choices`. */
mssp_status layout_find_choice(const tra_layout *layout, uint32_t state, uint32_t choices,
                               uint64_t number, uint32_t *position, mssp_error *err);

bool layout_has_dropped(tra_layout *layout, mssp_transition where);

#endif
