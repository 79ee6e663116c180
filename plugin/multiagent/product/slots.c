#include "multiagent/product/slots.h"

#include <assert.h>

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

static void find_limits(const mdp_t *mdp, slots_t *slots) {
    slots->state_limit = (uint32_t)MAX(slots->state_limit, mdp->states);
    for (uint32_t s = 0; s < mdp->states; s++) {
        slots->choice_limit =
            (uint32_t)MAX(slots->choice_limit, mdp->first_choice[s + 1] - mdp->first_choice[s]);
    }
}

/* A copy of a proper quotient's MDP whose edges lead straight to the representatives. */
static const mdp_t *skip_other_members(pool_t *owner, const quotient_t *quotient) {
    mdp_t mdp = quotient->mdp;
    mdp.successor = POOL_NEW(owner, uint32_t, mdp.edges);
    for (uint32_t e = 0; mdp.successor && e < mdp.edges; e++) {
        mdp.successor[e] = quotient->representative[quotient->mdp.successor[e]];
    }
    return pool_copy(owner, &mdp, 1, sizeof mdp);
}

static slots_t arrange_slots(pool_t *owner, const problem_t *problem, const uint32_t *teams,
                             bool on_quotients) {
    assert(!problem->stages);
    slots_t slots = {
        .count = problem->agents,
        .arrivals = mssp_instance_arrivals(problem->instance),
        .agent = POOL_NEW(owner, uint32_t, problem->agents),
        .team = POOL_NEW(owner, uint32_t, problem->agents),
        .mdp = POOL_NEW(owner, const mdp_t *, problem->agents),
        .start = POOL_NEW(owner, uint32_t, problem->agents),
    };
    uint64_t *keys = POOL_NEW(owner, uint64_t, problem->agents);
    const mdp_t **mdp_of_team = POOL_NEW(owner, const mdp_t *, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        const team_t *team = &problem->teams[t];
        bool collapses = on_quotients && quotient_is_proper(&team->quotient);
        mdp_of_team[t] = collapses ? skip_other_members(owner, &team->quotient) : &team->mdp;
        slots.collapsed = collapses ? problem : slots.collapsed;
        find_limits(collapses ? &team->quotient.mdp : &team->mdp, &slots);
    }
    if (owner->failed) {
        return slots;
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        uint32_t start = problem->groups[problem->group_of[agent]].start;
        slots.agent[agent] = agent;
        const quotient_t *quotient = slot_quotient(&slots, agent);
        slots.start[agent] = quotient ? quotient->representative[start] : start;
    }
    sort_by_team(problem, teams, keys, slots.agent, slots.team);
    sort_by_team(problem, teams, keys, slots.start, slots.team);
    pool_drop(owner, keys);
    for (uint32_t slot = 0; slot < slots.count; slot++) {
        slots.mdp[slot] = mdp_of_team[mssp_instance_team(problem->instance, slots.agent[slot])];
    }
    return slots;
}

slots_t slots_new(pool_t *owner, const problem_t *problem, const uint32_t *teams) {
    return arrange_slots(owner, problem, teams, false);
}

slots_t slots_on_quotients(pool_t *owner, const problem_t *problem, const uint32_t *teams) {
    return arrange_slots(owner, problem, teams, true);
}

uint32_t choice_in_quotient(const quotient_t *quotient, uint32_t choice) {
    uint32_t state = quotient->representative[quotient->predecessors.state_of[choice]];
    const uint32_t *first = &quotient->mdp.first_choice[state];
    for (uint32_t c = first[0]; c < first[1]; c++) {
        if (quotient->source_choice[c] == choice) {
            return c;
        }
    }
    return NONE;
}
