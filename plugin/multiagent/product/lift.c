#include "multiagent/product/lift.h"

static uint32_t position_in_quotient(const quotient_t *quotient, uint32_t position) {
    if (!quotient) {
        return position;
    }
    const mdp_t *original = quotient->original;
    if (position_is_state(original, position)) {
        return quotient->representative[position];
    }
    uint32_t choice = choice_in_quotient(quotient, position_choice(original, position));
    return position_within(&quotient->mdp, choice, position_ticks_left(original, position));
}

static uint32_t collapsed_position(const explorer_t *collapsed, const explorer_t *original,
                                   uint32_t slot) {
    return position_in_quotient(slot_quotient(&collapsed->slots, slot), original->states[slot]);
}

uint32_t visit_on_quotients(explorer_t *collapsed, const explorer_t *original) {
    const uint32_t *team = collapsed->slots.team;
    uint32_t *states = collapsed->states;
    for (uint32_t slot = 0; slot < collapsed->slots.count; slot++) {
        uint32_t position = collapsed_position(collapsed, original, slot), at = slot;
        for (; at > 0 && team[at - 1] == team[slot] && states[at - 1] > position; at--) {
            states[at] = states[at - 1];
        }
        states[at] = position;
    }
    return configurations_find(&collapsed->configurations, states);
}

/* The first slot of `original` that has no choice yet, and that `slot` of `collapsed` may stand
 * for. Unless `state` is NONE, it must be in that state. NONE if there is no such slot. */
static uint32_t find_agent(const explorer_t *collapsed, const explorer_t *original, uint32_t slot,
                           uint32_t state) {
    for (uint32_t other = 0; other < original->slots.count; other++) {
        if (original->choices[other] == NONE &&
            original->slots.team[other] == collapsed->slots.team[slot] &&
            (state == NONE || original->states[other] == state) &&
            collapsed_position(collapsed, original, other) == collapsed->states[slot]) {
            return other;
        }
    }
    return NONE;
}

/* Hands the choice of `slot` to an agent that can take it where it is. False if there is none. */
static bool hand_over(const explorer_t *collapsed, explorer_t *original, uint32_t slot) {
    const quotient_t *quotient = slot_quotient(&collapsed->slots, slot);
    uint32_t choice = collapsed->choices[slot], state = NONE;
    if (quotient) {
        choice = quotient->source_choice[choice];
        state = quotient->predecessors.state_of[choice];
    }
    uint32_t agent = find_agent(collapsed, original, slot, state);
    if (agent != NONE) {
        original->choices[agent] = choice;
    }
    return agent != NONE;
}

/* Lets an agent without a choice move towards the member that has the choice of `slot`. */
static void approach(const explorer_t *collapsed, explorer_t *original, uint32_t slot) {
    const quotient_t *quotient = slot_quotient(&collapsed->slots, slot);
    uint32_t agent = find_agent(collapsed, original, slot, NONE);
    for (uint32_t i = quotient_lift(quotient, collapsed->choices[slot]); i-- > 0;) {
        if (quotient->lifted[i].state == original->states[agent]) {
            set_instant_choice(&original->slots, agent, quotient->lifted[i].choice,
                               original->choices);
        }
    }
}

/* An agent that is where a choice needs it is never sent elsewhere. So the number of those never
 * falls, and it rises with probability 1 until every choice has its agent. */
void lift_joint_choice(const explorer_t *collapsed, explorer_t *original) {
    uint32_t count = original->slots.count, lacking = NONE;
    for (uint32_t slot = 0; slot < count; slot++) {
        original->choices[slot] = NONE;
    }
    for (uint32_t slot = count; slot-- > 0;) {
        bool needs_agent =
            collapsed->choices[slot] != STAYS && explorer_is_to_choose(collapsed, slot);
        lacking = needs_agent && !hand_over(collapsed, original, slot) ? slot : lacking;
    }
    if (lacking != NONE) {
        approach(collapsed, original, lacking);
        return;
    }
    for (uint32_t slot = 0; slot < count; slot++) {
        original->choices[slot] = original->choices[slot] == NONE ? STAYS : original->choices[slot];
    }
    explorer_join_choices(original);
}
