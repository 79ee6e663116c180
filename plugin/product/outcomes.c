#include "product/outcomes.h"

outcome_walk outcomes_new(pool *owner, uint32_t slots, const uint32_t *team) {
    return (outcome_walk){
        .slots = slots,
        .team = team,
        .moves = POOL_NEW(owner, move, slots),
        .states = POOL_NEW(owner, uint32_t, slots),
        .pick = POOL_NEW(owner, uint32_t, slots),
        .twins_before = POOL_NEW(owner, uint32_t, slots),
        .repeats = POOL_NEW(owner, uint32_t, slots),
        .prefix = POOL_NEW(owner, double, (size_t)slots + 1),
    };
}

static void sort_states(outcome_walk *walk) {
    for (uint32_t i = 0; i < walk->slots; i++) {
        uint32_t state = walk->moves[i].successor[walk->pick[i]];
        uint32_t at = i;
        for (; at > 0 && walk->states[at - 1] > state && walk->team[at - 1] == walk->team[i];
             at--) {
            walk->states[at] = walk->states[at - 1];
        }
        walk->states[at] = state;
    }
}

/* Gives the slots after `changed` their first picks. Twins pick in ascending order, and the
 * multinomial coefficient is folded in one factor at a time so that it cannot overflow. */
static void complete(outcome_walk *walk, uint32_t changed) {
    for (uint32_t i = changed; i < walk->slots; i++) {
        bool twin = walk->twins_before[i] > 0;
        if (i > changed) {
            walk->pick[i] = twin ? walk->pick[i - 1] : 0;
        }
        walk->repeats[i] =
            twin && walk->pick[i] == walk->pick[i - 1] ? walk->repeats[i - 1] + 1 : 1;
        double chance = walk->prefix[i] * walk->moves[i].probability[walk->pick[i]];
        walk->prefix[i + 1] =
            twin ? chance * (walk->twins_before[i] + 1) / walk->repeats[i] : chance;
    }
    walk->probability = walk->prefix[walk->slots];
    sort_states(walk);
}

bool outcomes_first(outcome_walk *walk) {
    for (uint32_t i = 0; i < walk->slots; i++) {
        if (walk->moves[i].count == 0) {
            return false;
        }
        bool twin = i > 0 && walk->team[i] == walk->team[i - 1] &&
                    walk->moves[i].probability == walk->moves[i - 1].probability;
        walk->twins_before[i] = twin ? walk->twins_before[i - 1] + 1 : 0;
    }
    walk->pick[0] = 0;
    walk->prefix[0] = 1;
    complete(walk, 0);
    return true;
}

bool outcomes_next(outcome_walk *walk) {
    for (uint32_t i = walk->slots; i-- > 0;) {
        if (walk->pick[i] + 1 < walk->moves[i].count) {
            walk->pick[i]++;
            complete(walk, i);
            return true;
        }
    }
    return false;
}

double outcomes_arrival(const outcome_walk *walk) {
    double arrival = 0;
    for (uint32_t i = 0; i < walk->slots; i++) {
        arrival += (1 - arrival) * walk->moves[i].arrive;
    }
    return arrival;
}
