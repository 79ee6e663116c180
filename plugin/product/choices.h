/* Every joint choice of a configuration, as an arena choice for each slot. Twins choose in
 * ascending order, since their permutations are the same joint choice. */
#ifndef MSSP_PRODUCT_CHOICES_H
#define MSSP_PRODUCT_CHOICES_H

#include "product/seating.h"

/* The first choice of `slot`, given those of the slots before it. */
static inline uint32_t first_choice_in_slot(const seating *seats, const uint32_t *states,
                                            const uint32_t *choices, uint32_t slot) {
    bool twin =
        slot > 0 && seats->team[slot] == seats->team[slot - 1] && states[slot] == states[slot - 1];
    return twin ? choices[slot - 1] : seats->field[slot]->first_choice[states[slot]];
}

static inline void reset_joint_choice(const seating *seats, const uint32_t *states,
                                      uint32_t *choices, uint32_t first_slot) {
    for (uint32_t slot = first_slot; slot < seats->slots; slot++) {
        choices[slot] = first_choice_in_slot(seats, states, choices, slot);
    }
}

/* False after the last. */
static inline bool next_joint_choice(const seating *seats, const uint32_t *states,
                                     uint32_t *choices) {
    for (uint32_t slot = seats->slots; slot-- > 0;) {
        if (++choices[slot] < seats->field[slot]->first_choice[states[slot] + 1]) {
            reset_joint_choice(seats, states, choices, slot + 1);
            return true;
        }
    }
    return false;
}

#endif
