#include "multiagent/product/slots.h"

#include "support/sort.h"

/* Sorts `numbers` by the agents' teams first, and writes the teams out as well. */
static void sort_by_team(const problem_t *problem, const uint32_t *teams, uint64_t *keys,
                         uint32_t *numbers, uint32_t *sorted_teams) {
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        uint64_t team = teams ? teams[agent] : mssp_instance_team(problem->instance, agent);
        keys[agent] = team << 32 | numbers[agent];
    }
    sort_uint64(keys, problem->agents);
    for (uint32_t slot = 0; slot < problem->agents; slot++) {
        numbers[slot] = (uint32_t)keys[slot];
        sorted_teams[slot] = (uint32_t)(keys[slot] >> 32);
    }
}

static void find_limits(const problem_t *problem, slots_t *slots) {
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        slots->state_limit = (uint32_t)more(slots->state_limit, mdp->states);
        for (uint32_t s = 0; s < mdp->states; s++) {
            slots->choice_limit = (uint32_t)more(slots->choice_limit,
                                                 mdp->first_choice[s + 1] - mdp->first_choice[s]);
        }
    }
}

slots_t slots_new(pool_t *owner, const problem_t *problem, const uint32_t *teams) {
    slots_t slots = {
        .count = problem->agents,
        .agent = POOL_NEW(owner, uint32_t, problem->agents),
        .team = POOL_NEW(owner, uint32_t, problem->agents),
        .mdp = POOL_NEW(owner, const mdp_t *, problem->agents),
        .start = POOL_NEW(owner, uint32_t, problem->agents),
    };
    uint64_t *keys = POOL_NEW(owner, uint64_t, problem->agents);
    if (owner->failed) {
        return slots;
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        slots.agent[agent] = agent;
        slots.start[agent] = problem->groups[problem->group_of[agent]].start;
    }
    sort_by_team(problem, teams, keys, slots.agent, slots.team);
    sort_by_team(problem, teams, keys, slots.start, slots.team);
    pool_drop(owner, keys);
    for (uint32_t slot = 0; slot < slots.count; slot++) {
        slots.mdp[slot] = &team_of(problem, problem->group_of[slots.agent[slot]])->mdp;
    }
    find_limits(problem, &slots);
    return slots;
}

void states_to_row(const slots_t *slots, const uint32_t *states, uint32_t *row) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        row[slots->agent[slot]] = slots->mdp[slot]->model_state[states[slot]];
    }
}

void choices_to_row(const slots_t *slots, const uint32_t *states, const uint32_t *choices,
                    uint32_t *row) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        row[slots->agent[slot]] = choices[slot] - slot_first_choice(slots, slot, states[slot]);
    }
}

void choices_from_row(const slots_t *slots, const uint32_t *states, const uint32_t *row,
                      uint32_t *choices) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        choices[slot] = slot_first_choice(slots, slot, states[slot]) + row[slots->agent[slot]];
    }
}
