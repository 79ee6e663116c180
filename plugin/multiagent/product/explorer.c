#include "multiagent/product/explorer.h"

#include <string.h>

mssp_status explorer_open(explorer_t *explorer, slots_t slots, uint32_t clock_limit,
                          size_t record_bytes, mssp_error *err) {
    pool_t *memory = &explorer->memory;
    explorer->slots = slots;
    explorer->configurations =
        configurations_new(slots.count + (clock_limit > 0),
                           (uint32_t)more(slots.state_limit, clock_limit), record_bytes);
    explorer->states = POOL_NEW(memory, uint32_t, (size_t)slots.count + 1);
    explorer->choices = POOL_NEW(memory, uint32_t, slots.count);
    explorer->outcomes = outcomes_new(memory, slots.count, slots.team);
    explorer->row_states = POOL_NEW(memory, uint32_t, slots.count);
    explorer->row_choices = POOL_NEW(memory, uint32_t, slots.count);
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
    states_to_row(slots, explorer->states, explorer->row_states);
    TRY(mssp_strategy_lookup(strategy, explorer->row_states, explorer->row_choices, found, err));
    if (*found) {
        choices_from_row(slots, explorer->states, explorer->row_choices, explorer->choices);
    }
    return MSSP_OK;
}
