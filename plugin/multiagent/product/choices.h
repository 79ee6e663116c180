/* Every joint choice of a configuration without durations, as an MDP choice for each slot. Team
 * mates in one state choose in ascending order, since their permutations are the same joint choice.
 */
#ifndef MSSP_MULTIAGENT_PRODUCT_CHOICES_H
#define MSSP_MULTIAGENT_PRODUCT_CHOICES_H

#include "multiagent/product/slots.h"

/* The first choice of `slot`, given those of the slots before it. */
static inline uint32_t first_choice_in_slot(const slots_t *slots, const uint32_t *states,
                                            const uint32_t *choices, uint32_t slot) {
    return slot_has_twin_before(slots, states, slot) ? choices[slot - 1]
                                                     : slot_first_choice(slots, slot, states[slot]);
}

static inline void reset_joint_choice(const slots_t *slots, const uint32_t *states,
                                      uint32_t *choices, uint32_t first_slot) {
    for (uint32_t slot = first_slot; slot < slots->count; slot++) {
        choices[slot] = first_choice_in_slot(slots, states, choices, slot);
    }
}

/* False after the last. */
static inline bool next_joint_choice(const slots_t *slots, const uint32_t *states,
                                     uint32_t *choices) {
    for (uint32_t slot = slots->count; slot-- > 0;) {
        if (++choices[slot] < slot_end_choice(slots, slot, states[slot])) {
            reset_joint_choice(slots, states, choices, slot + 1);
            return true;
        }
    }
    return false;
}

#endif
