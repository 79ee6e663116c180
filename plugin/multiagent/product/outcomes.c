#include "multiagent/product/outcomes.h"

#include "objective/tally.h"

outcomes_t outcomes_new(pool_t *owner, uint32_t slots, const uint32_t *team) {
    return (outcomes_t){
        .slots = slots,
        .team = team,
        .moves = POOL_NEW(owner, move_t, slots),
        .states = POOL_NEW(owner, uint32_t, (size_t)slots + 1),
        .pick = POOL_NEW(owner, uint32_t, slots),
        .twins_before = POOL_NEW(owner, uint32_t, slots),
        .repeats = POOL_NEW(owner, uint32_t, slots),
        .prefix = POOL_NEW(owner, double, (size_t)slots + 1),
    };
}

static void sort_states(outcomes_t *outcomes) {
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        uint32_t state = outcomes->moves[i].successor[outcomes->pick[i]];
        uint32_t at = i;
        for (; at > 0 && outcomes->states[at - 1] > state &&
               outcomes->team[at - 1] == outcomes->team[i];
             at--) {
            outcomes->states[at] = outcomes->states[at - 1];
        }
        outcomes->states[at] = state;
    }
}

/* Gives the slots after `changed` their first picks. Twins pick in ascending order, and the
 * multinomial coefficient is folded in one factor at a time so that it cannot overflow. */
static void complete(outcomes_t *outcomes, uint32_t changed) {
    for (uint32_t i = changed; i < outcomes->slots; i++) {
        bool twin = outcomes->twins_before[i] > 0;
        if (i > changed) {
            outcomes->pick[i] = twin ? outcomes->pick[i - 1] : 0;
        }
        outcomes->repeats[i] =
            twin && outcomes->pick[i] == outcomes->pick[i - 1] ? outcomes->repeats[i - 1] + 1 : 1;
        double chance = outcomes->prefix[i] * outcomes->moves[i].probability[outcomes->pick[i]];
        outcomes->prefix[i + 1] =
            twin ? chance * (outcomes->twins_before[i] + 1) / outcomes->repeats[i] : chance;
    }
    outcomes->probability = outcomes->prefix[outcomes->slots];
    sort_states(outcomes);
}

static bool advance(outcomes_t *outcomes) {
    for (uint32_t i = outcomes->slots; i-- > 0;) {
        if (outcomes->pick[i] + 1 < outcomes->moves[i].count) {
            outcomes->pick[i]++;
            complete(outcomes, i);
            return true;
        }
    }
    return false;
}

static bool ends_run(const outcomes_t *outcomes) {
    uint32_t arrivals = 0;
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        arrivals += outcomes->states[i] + 1 == outcomes->arrived[i];
    }
    return arrivals >= outcomes->quorum.needed;
}

bool outcomes_first(outcomes_t *outcomes) {
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        if (outcomes->moves[i].count == 0) {
            return false;
        }
        bool twin = i > 0 && outcomes->team[i] == outcomes->team[i - 1] &&
                    outcomes->moves[i].probability == outcomes->moves[i - 1].probability;
        outcomes->twins_before[i] = twin ? outcomes->twins_before[i - 1] + 1 : 0;
    }
    outcomes->pick[0] = 0;
    outcomes->prefix[0] = 1;
    complete(outcomes, 0);
    return !outcomes->arrived || !ends_run(outcomes) || outcomes_next(outcomes);
}

bool outcomes_next(outcomes_t *outcomes) {
    bool found = advance(outcomes);
    while (outcomes->arrived && found && ends_run(outcomes)) {
        found = advance(outcomes);
    }
    return found;
}

static double chance_of_enough(const outcomes_t *outcomes) {
    tally_t tally;
    tally_start(&tally, outcomes->quorum);
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        const move_t *move = &outcomes->moves[i];
        bool has_edge =
            move->count > 0 && move->successor[move->count - 1] + 1 == outcomes->arrived[i];
        double arrive = has_edge ? move->probability[move->count - 1] : move->arrive;
        tally_add_chance(&tally, i, (chance_t){MAX(1 - arrive, 0), arrive}, 1);
    }
    return tally_chance(&tally).arrive;
}

double outcomes_arrival(const outcomes_t *outcomes) {
    if (outcomes->arrived) {
        return chance_of_enough(outcomes);
    }
    double arrival = 0;
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        arrival += (1 - arrival) * outcomes->moves[i].arrive;
    }
    return arrival;
}
