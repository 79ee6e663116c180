#include "multiagent/product/explorer.h"

#include <string.h>

mssp_status check_positions(const mdp_t *mdp, mssp_error *err) {
    return position_limit(mdp) < STAYS
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_TOO_LARGE,
                      "moves of up to %u ticks are too long to coordinate agents on this model; "
                      "choose a coarser tick with --resolution",
                      mdp->longest_duration);
}

/* A copy that is good only for mdp_move(), in which arriving is a last edge to mdp->arrived. */
static const mdp_t *with_arrival_edges(pool_t *owner, const mdp_t *mdp) {
    mdp_t copy = mdp_allocate(owner, 0, mdp->choices, (size_t)mdp->edges + mdp->choices);
    for (uint32_t c = 0; c < mdp->choices && !owner->failed; c++) {
        mdp_copy_choice(&copy, mdp, c, 1, 0);
        if (mdp->arrived && mdp->arrive[c] > 0) {
            copy.successor[copy.edges] = mdp->arrived - 1;
            copy.probability[copy.edges++] = mdp->arrive[c];
            copy.first_edge[copy.choices] = copy.edges;
        }
    }
    return pool_copy(owner, &copy, 1, sizeof copy);
}

static void keep_arrived_agents(explorer_t *explorer) {
    const slots_t *slots = &explorer->slots;
    uint32_t *arrived = POOL_NEW(&explorer->memory, uint32_t, slots->count);
    explorer->moving = POOL_NEW(&explorer->memory, const mdp_t *, slots->count);
    for (uint32_t slot = 0; slot < slots->count && !explorer->memory.failed; slot++) {
        bool is_like_last = slot > 0 && slots->mdp[slot] == slots->mdp[slot - 1];
        explorer->moving[slot] = is_like_last
                                     ? explorer->moving[slot - 1]
                                     : with_arrival_edges(&explorer->memory, slots->mdp[slot]);
        arrived[slot] = slots->mdp[slot]->arrived;
    }
    explorer->outcomes.arrived = arrived;
    explorer->outcomes.quorum = quorum_at(slots, NULL);
}

mssp_status explorer_open(explorer_t *explorer, slots_t slots, uint32_t clock_limit,
                          size_t record_bytes, mssp_error *err) {
    pool_t *memory = &explorer->memory;
    if (memory->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < slots.count; slot++) {
        /* No event falls within a lone agent's move, so its positions are all states. */
        TRY(slots.count > 1 ? check_positions(slots.mdp[slot], err) : MSSP_OK);
        uint64_t limit = position_limit(slots.mdp[slot]);
        slots.state_limit = (uint32_t)MAX(slots.state_limit, limit < STAYS ? limit : STAYS - 1);
    }
    explorer->slots = slots;
    explorer->is_timed = slots_are_timed(&slots);
    explorer->configurations =
        configurations_new(slots.count + (clock_limit > 0),
                           (uint32_t)MAX(slots.state_limit, clock_limit), record_bytes);
    explorer->states = POOL_NEW(memory, uint32_t, (size_t)slots.count + 1);
    explorer->choices = POOL_NEW(memory, uint32_t, slots.count);
    explorer->outcomes = outcomes_new(memory, slots.count, slots.team);
    explorer->row_states = POOL_NEW(memory, uint32_t, slots.count);
    explorer->going_on = POOL_NEW(memory, uint32_t, slots.count);
    explorer->row_progress = POOL_NEW(memory, uint32_t, slots.count);
    explorer->row_choices = POOL_NEW(memory, uint32_t, slots.count);
    explorer->moving = slots.mdp;
    if (slots.arrivals > 1) {
        keep_arrived_agents(explorer);
    }
    return memory->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void explorer_free(explorer_t *explorer) {
    configurations_free(&explorer->configurations);
    pool_release(&explorer->memory);
}

uint32_t explorer_add_start(explorer_t *explorer) {
    const slots_t *slots = &explorer->slots;
    memcpy(explorer->states, slots->start, slots->count * sizeof *slots->start);
    explorer->states[slots->count] = 0;
    return configurations_add(&explorer->configurations, explorer->states);
}

mssp_status explorer_look_up_row(explorer_t *explorer, const mssp_strategy *strategy, bool *found,
                                 mssp_error *err) {
    const slots_t *slots = &explorer->slots;
    *found = !someone_is_to_choose(slots, explorer->states);
    if (*found) {
        explorer_join_choices(explorer);
        return MSSP_OK;
    }
    states_to_row(slots, explorer->states, explorer->row_states);
    if (explorer->is_timed) {
        progress_to_row(slots, explorer->states, explorer->row_progress);
        choices_to_row(slots, explorer->states, NULL, explorer->row_choices);
    }
    TRY(mssp_strategy_lookup_timed(strategy, explorer->row_states,
                                   explorer->is_timed ? explorer->row_progress : NULL,
                                   explorer->row_choices, found, err));
    return *found ? choices_from_row(slots, explorer->states, explorer->row_choices,
                                     explorer->choices, found, err)
                  : MSSP_OK;
}

void explorer_choose_timed_moves(explorer_t *explorer) {
    static const double CERTAIN = 1;
    uint32_t passing = explorer_step_cost(explorer);
    for (uint32_t slot = 0; slot < explorer->slots.count; slot++) {
        const mdp_t *mdp = explorer->slots.mdp[slot];
        uint32_t position = explorer->states[slot], choice = explorer->choices[slot];
        uint32_t left = choice == STAYS ? NONE : ticks_until_end(mdp, position, choice) - passing;
        if (left == 0) {
            explorer->outcomes.moves[slot] = mdp_move(explorer->moving[slot], choice);
        } else {
            explorer->going_on[slot] =
                choice == STAYS ? position : position_within(mdp, choice, left);
            explorer->outcomes.moves[slot] = (move_t){1, &explorer->going_on[slot], &CERTAIN, 0};
        }
    }
}
