#include "multiagent/product/timed_choices.h"

static uint32_t given_choice(const slots_t *slots, const uint32_t *states, uint32_t slot) {
    return position_given_choice(slots->mdp[slot], states[slot]);
}

/* The first choice of the slot's state from `choice` on that is instant, or that is not; or NONE.
 */
static uint32_t find_choice(const slots_t *slots, const uint32_t *states, uint32_t slot,
                            uint32_t choice, bool is_instant) {
    for (; choice < slot_end_choice(slots, slot, states[slot]); choice++) {
        if (choice_is_instant(slots->mdp[slot], choice) == is_instant) {
            return choice;
        }
    }
    return NONE;
}

uint32_t forced_instant_slot(const slots_t *slots, const uint32_t *states) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (slots->mdp[slot]->instants && given_choice(slots, states, slot) == NONE) {
            uint32_t first = slot_first_choice(slots, slot, states[slot]);
            if (first + 1 == slot_end_choice(slots, slot, states[slot]) &&
                choice_is_instant(slots->mdp[slot], first)) {
                return slot;
            }
        }
    }
    return NONE;
}

void set_instant_choice(const slots_t *slots, uint32_t slot, uint32_t choice, uint32_t *choices) {
    for (uint32_t other = 0; other < slots->count; other++) {
        choices[other] = other == slot ? choice : STAYS;
    }
}

/* Twins choose in ascending order. False if some agent has only instant choices. */
static bool reset_timed_choices(const slots_t *slots, const uint32_t *states, uint32_t *choices,
                                uint32_t first_slot) {
    for (uint32_t slot = first_slot; slot < slots->count; slot++) {
        choices[slot] = slot_has_twin_before(slots, states, slot)
                            ? choices[slot - 1]
                            : given_choice(slots, states, slot);
        if (choices[slot] == NONE) {
            choices[slot] = find_choice(slots, states, slot,
                                        slot_first_choice(slots, slot, states[slot]), false);
        }
        if (choices[slot] == NONE) {
            return false;
        }
    }
    return true;
}

static bool next_timed_choices(const slots_t *slots, const uint32_t *states, uint32_t *choices) {
    for (uint32_t slot = slots->count; slot-- > 0;) {
        uint32_t next = given_choice(slots, states, slot) == NONE
                            ? find_choice(slots, states, slot, choices[slot] + 1, false)
                            : NONE;
        if (next != NONE) {
            choices[slot] = next;
            return reset_timed_choices(slots, states, choices, slot + 1);
        }
    }
    return false;
}

/* Takes the first instant choice from `choice` of `slot` on. Of twins, only the first moves. */
static bool take_instant_choice(const slots_t *slots, const uint32_t *states, uint32_t *choices,
                                uint32_t slot, uint32_t choice) {
    for (; slot < slots->count; slot++, choice = 0) {
        if (given_choice(slots, states, slot) != NONE ||
            slot_has_twin_before(slots, states, slot)) {
            continue;
        }
        uint32_t first = (uint32_t)MAX(choice, slot_first_choice(slots, slot, states[slot]));
        uint32_t found = find_choice(slots, states, slot, first, true);
        if (found != NONE) {
            set_instant_choice(slots, slot, found, choices);
            return true;
        }
    }
    return false;
}

/* The first slot that has an instant choice, or NONE. */
static uint32_t instant_slot(const slots_t *slots, const uint32_t *choices) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (choice_is_instant(slots->mdp[slot], choices[slot])) {
            return slot;
        }
    }
    return NONE;
}

void first_timed_joint_choice(const slots_t *slots, const uint32_t *states, uint32_t *choices) {
    uint32_t forced = forced_instant_slot(slots, states);
    if (forced != NONE || !reset_timed_choices(slots, states, choices, 0)) {
        take_instant_choice(slots, states, choices, forced != NONE ? forced : 0, 0);
    }
}

bool next_timed_joint_choice(const slots_t *slots, const uint32_t *states, uint32_t *choices) {
    uint32_t slot = instant_slot(slots, choices);
    if (slot == NONE) {
        return next_timed_choices(slots, states, choices) ||
               take_instant_choice(slots, states, choices, 0, 0);
    }
    return forced_instant_slot(slots, states) == NONE &&
           take_instant_choice(slots, states, choices, slot, choices[slot] + 1);
}

void join_choices(const slots_t *slots, const uint32_t *states, uint32_t *choices) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        uint32_t given = given_choice(slots, states, slot);
        choices[slot] = given == NONE ? choices[slot] : given;
    }
    uint32_t slot = instant_slot(slots, choices);
    if (slot != NONE) {
        set_instant_choice(slots, slot, choices[slot], choices);
    }
}

uint32_t joint_duration(const slots_t *slots, const uint32_t *states, const uint32_t *choices) {
    size_t ticks = NONE;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (choices[slot] != STAYS) {
            ticks = MIN(ticks, ticks_until_end(slots->mdp[slot], states[slot], choices[slot]));
        }
    }
    return ticks == NONE ? 1 : (uint32_t)ticks;
}
