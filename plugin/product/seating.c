#include "product/seating.h"

#include "support/sort.h"

/* Sorts `numbers` by the agents' teams first, and writes the teams out as well. */
static void sort_by_team(const problem *task, const uint32_t *teams, uint64_t *keys,
                         uint32_t *numbers, uint32_t *sorted_teams) {
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        uint64_t side = teams ? teams[agent] : mssp_instance_team(task->instance, agent);
        keys[agent] = side << 32 | numbers[agent];
    }
    sort_uint64(keys, task->agents);
    for (uint32_t slot = 0; slot < task->agents; slot++) {
        numbers[slot] = (uint32_t)keys[slot];
        sorted_teams[slot] = (uint32_t)(keys[slot] >> 32);
    }
}

static void find_limits(const problem *task, seating *seats) {
    for (uint32_t t = 0; t < task->team_count; t++) {
        const arena *field = &task->teams[t].field;
        seats->state_limit = (uint32_t)more(seats->state_limit, field->states);
        for (uint32_t s = 0; s < field->states; s++) {
            seats->choice_limit = (uint32_t)more(seats->choice_limit, field->first_choice[s + 1] -
                                                                          field->first_choice[s]);
        }
    }
}

seating seating_new(pool *owner, const problem *task, const uint32_t *teams) {
    seating seats = {
        .slots = task->agents,
        .agent = POOL_NEW(owner, uint32_t, task->agents),
        .team = POOL_NEW(owner, uint32_t, task->agents),
        .field = POOL_NEW(owner, const arena *, task->agents),
        .start = POOL_NEW(owner, uint32_t, task->agents),
    };
    uint64_t *keys = POOL_NEW(owner, uint64_t, task->agents);
    if (owner->failed) {
        return seats;
    }
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        seats.agent[agent] = agent;
        seats.start[agent] = task->squads[task->squad_of[agent]].start;
    }
    sort_by_team(task, teams, keys, seats.agent, seats.team);
    sort_by_team(task, teams, keys, seats.start, seats.team);
    pool_drop(owner, keys);
    for (uint32_t slot = 0; slot < seats.slots; slot++) {
        seats.field[slot] = &team_of(task, task->squad_of[seats.agent[slot]])->field;
    }
    find_limits(task, &seats);
    return seats;
}
