#include "multiagent/product/slot_rows.h"

#include "multiagent/product/timed_choices.h"

static uint32_t state_of_choice(const mdp_t *mdp, uint32_t choice) {
    uint32_t low = 0;
    for (uint32_t high = mdp->states; high - low > 1;) {
        uint32_t middle = low + (high - low) / 2;
        if (mdp->first_choice[middle] <= choice) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

model_move_t slot_model_move(const slots_t *slots, uint32_t slot, uint32_t choice) {
    const quotient_t *quotient = slot_quotient(slots, slot);
    const mdp_t *mdp = quotient ? quotient->original : slots->mdp[slot];
    choice = quotient ? quotient->source_choice[choice] : choice;
    uint32_t state = state_of_choice(mdp, choice);
    under_way_t move = mdp_is_under_way(mdp, state)
                           ? mdp->under_way[state]
                           : (under_way_t){choice - mdp->first_choice[state], 0};
    return (model_move_t){mdp->model_state[state], move.choice, move.elapsed};
}

void states_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const mdp_t *mdp = slots->mdp[slot];
        row[slots->agent[slot]] =
            position_is_state(mdp, states[slot])
                ? mdp->model_state[states[slot]]
                : slot_model_move(slots, slot, position_choice(mdp, states[slot])).state;
    }
}

void progress_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const mdp_t *mdp = slots->mdp[slot];
        row[slots->agent[slot]] = 0;
        if (position_is_under_way(mdp, states[slot])) {
            uint32_t choice = position_given_choice(mdp, states[slot]);
            uint32_t run = mdp->duration[choice] - ticks_until_end(mdp, states[slot], choice);
            row[slots->agent[slot]] = slot_model_move(slots, slot, choice).elapsed + run + 1;
        }
    }
}

static uint32_t choice_in_row(const slots_t *slots, uint32_t slot, uint32_t position,
                              uint32_t choice) {
    const mdp_t *mdp = slots->mdp[slot];
    if (position_is_under_way(mdp, position)) {
        return slot_model_move(slots, slot, position_given_choice(mdp, position)).choice;
    }
    if (choice == STAYS) {
        return MSSP_WAIT;
    }
    return slot_quotient(slots, slot) ? slot_model_move(slots, slot, choice).choice
                                      : choice - mdp->first_choice[position];
}

void choices_to_row(const slots_t *slots, const uint32_t *states, const uint32_t *choices,
                    uint32_t *row) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        row[slots->agent[slot]] =
            choice_in_row(slots, slot, states[slot], choices ? choices[slot] : STAYS);
    }
}

static bool is_to_choose(const slots_t *slots, const uint32_t *states, uint32_t slot) {
    return position_given_choice(slots->mdp[slot], states[slot]) == NONE;
}

bool someone_is_to_choose(const slots_t *slots, const uint32_t *states) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (is_to_choose(slots, states, slot)) {
            return true;
        }
    }
    return false;
}

/* NONE if the slot's quotient lacks it. */
static uint32_t choice_in_slot(const slots_t *slots, uint32_t slot, uint32_t state, uint32_t cell) {
    const quotient_t *quotient = slot_quotient(slots, slot);
    if (cell == MSSP_WAIT) {
        return STAYS;
    }
    return quotient ? choice_in_quotient(quotient, quotient->original->first_choice[state] + cell)
                    : slot_first_choice(slots, slot, state) + cell;
}

mssp_status choices_from_row(const slots_t *slots, const uint32_t *states, const uint32_t *row,
                             uint32_t *choices, bool *is_usable, mssp_error *err) {
    uint32_t waiting = 0, moving = 0, instant = 0;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (!is_to_choose(slots, states, slot)) {
            continue;
        }
        choices[slot] = choice_in_slot(slots, slot, states[slot], row[slots->agent[slot]]);
        if (choices[slot] == NONE) {
            *is_usable = false;
            return MSSP_OK;
        }
        waiting += choices[slot] == STAYS;
        moving += choices[slot] != STAYS;
        instant += choice_is_instant(slots->mdp[slot], choices[slot]);
    }
    if (instant > 0 ? moving > 1 : waiting > 0) {
        return FAIL(err, MSSP_ERR_INPUT, "in a row of the table, %s",
                    instant > 0 ? "an agent moves while another makes a move that may end at once"
                                : "an agent waits although nobody's move may end at once");
    }
    if (slots_are_timed(slots)) {
        join_choices(slots, states, choices);
    }
    return MSSP_OK;
}
