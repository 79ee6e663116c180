/* The chain that a strategy induces, as a model. */
#include <mssp/product.h>

#include "model/strategy.h"
#include "multiagent/export/positions.h"
#include "multiagent/product/induced.h"

/* The value of s1, s2, ... for an agent that circles in instant moves for ever. */
enum { CAUGHT = -2 };

static mssp_status add_choices(writer_t *writer, induced_chain_t *chain, mssp_error *err) {
    for (uint32_t number = 0; number < explorer_count(&chain->explorer); number++) {
        TRY(induced_visit(chain, number, err));
        TRY(writer_add_choice(writer, &chain->explorer, chain->exact, number, NULL, 0, err));
    }
    return writer->builder ? writer_end_states(writer, explorer_count(&chain->explorer), err)
                           : MSSP_OK;
}

/* The numbers of a slot's variables for a randomised rule, each NONE if it needs none. */
typedef struct {
    uint32_t memory, has_drawn;
} rule_variables_t;

static mssp_status declare_rule_variables(writer_t *writer, const induced_chain_t *chain,
                                          uint32_t slot, rule_variables_t *out, mssp_error *err) {
    uint32_t agent = chain->explorer.slots.agent[slot];
    *out = (rule_variables_t){NONE, NONE};
    if (induced_memory(chain, slot) > 1) {
        TRY(writer_declare(writer, 'm', agent, &out->memory, err));
    }
    return chain->explorer.is_timed && induced_is_randomised(chain, slot)
               ? writer_declare(writer, 'd', agent, &out->has_drawn, err)
               : MSSP_OK;
}

typedef struct {
    whereabouts_t whereabouts;
    uint32_t memory;
    bool has_drawn;
} agent_values_t;

/* Reads the slot's position in the explorer's configuration. */
static agent_values_t values_of_slot(const induced_chain_t *chain, uint32_t slot) {
    const mdp_t *mdp = chain->explorer.slots.mdp[slot], *plain = chain->plain[slot]->mdp;
    uint32_t position = chain->explorer.states[slot], memory = induced_memory(chain, slot);
    uint32_t draws = plain->states * memory;
    if (position == caught_state(mdp)) {
        return (agent_values_t){.whereabouts.state = CAUGHT};
    }
    if (!induced_is_randomised(chain, slot)) {
        return (agent_values_t){.whereabouts = whereabouts_at(mdp, position)};
    }
    if (position < draws) {
        return (agent_values_t){whereabouts_at(plain, position / memory), position % memory, false};
    }
    uint32_t choice = position_is_state(mdp, position) ? position : position_choice(mdp, position);
    uint32_t move = choice - draws;
    uint32_t ticks = mdp->duration[choice] - ticks_until_end(mdp, position, choice);
    whereabouts_t whereabouts = whereabouts_within(plain, move / memory, ticks);
    uint32_t first_stage =
        plain->first_choice[plain->mdp_state[whereabouts.state]] + whereabouts.choice;
    if (ticks == 0 && move / memory == first_stage) {
        whereabouts.progress = 0; /* the move has not begun */
    }
    return (agent_values_t){whereabouts, move % memory, true};
}

static mssp_status set_if_declared(writer_t *writer, uint32_t variable, uint32_t number,
                                   uint32_t value, mssp_error *err) {
    return variable == NONE
               ? MSSP_OK
               : mssp_builder_set_value(writer->builder, variable, number + 1, value, err);
}

static mssp_status set_variables(writer_t *writer, induced_chain_t *chain, mssp_error *err) {
    explorer_t *explorer = &chain->explorer;
    const slots_t *slots = &explorer->slots;
    rule_variables_t *variables = POOL_NEW(&explorer->memory, rule_variables_t, slots->count);
    uint32_t clock = 0;
    TRY(variables ? writer_declare_moves(writer, err) : FAIL_MEMORY(err));
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        TRY(declare_rule_variables(writer, chain, slot, &variables[slot], err));
    }
    TRY(mssp_builder_add_variable(writer->builder, "clock", false, &clock, err));
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        for (uint32_t slot = 0; slot < slots->count; slot++) {
            agent_values_t values = values_of_slot(chain, slot);
            TRY(writer_set_whereabouts(writer, number, slots->agent[slot], values.whereabouts,
                                       err));
            TRY(set_if_declared(writer, variables[slot].memory, number, values.memory, err));
            TRY(set_if_declared(writer, variables[slot].has_drawn, number, values.has_drawn, err));
        }
        TRY(mssp_builder_set_value(writer->builder, clock, number + 1, explorer_clock(explorer),
                                   err));
    }
    return MSSP_OK;
}

mssp_status write_chain(writer_t *writer, mssp_error *err) {
    CLOSED_BY(induced_close) induced_chain_t chain = {0};
    TRY(induced_open(&chain, writer->problem, writer->teams, writer->wanted.strategy,
                     writer->classes, err));
    TRY(add_choices(writer, &chain, err));
    return writer->builder ? set_variables(writer, &chain, err) : MSSP_OK;
}
