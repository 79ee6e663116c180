/* The chain that a strategy induces, as a model. */
#include <mssp/product.h>
#include <stdio.h>

#include "model/strategy.h"
#include "multiagent/product/induced.h"
#include "solve/export/writer.h"

static mssp_status add_choices(writer_t *writer, induced_chain_t *chain, mssp_error *err) {
    for (uint32_t number = 0; number < explorer_count(&chain->explorer); number++) {
        TRY(induced_visit(chain, number, err));
        TRY(writer_add_choice(writer, &chain->explorer, chain->exact, number, NULL, 0, err));
    }
    return writer_end_states(writer, explorer_count(&chain->explorer), err);
}

/* Sets variables[slot] for each agent with memory, and the one after those for the clock. */
static mssp_status declare_variables(writer_t *writer, const induced_chain_t *chain,
                                     uint32_t *variables, mssp_error *err) {
    for (uint32_t slot = 0; slot < chain->explorer.slots.count; slot++) {
        char name[16];
        snprintf(name, sizeof name, "m%u", chain->explorer.slots.agent[slot] + 1);
        if (induced_memory(chain, slot) > 1) {
            TRY(mssp_builder_add_variable(writer->builder, name, false, &variables[slot], err));
        }
    }
    return mssp_builder_add_variable(writer->builder, "clock", false,
                                     &variables[chain->explorer.slots.count], err);
}

static mssp_status set_variables(writer_t *writer, induced_chain_t *chain, mssp_error *err) {
    explorer_t *explorer = &chain->explorer;
    const slots_t *slots = &explorer->slots;
    uint32_t *variables = POOL_NEW(&explorer->memory, uint32_t, (size_t)slots->count + 1);
    if (!variables) {
        return FAIL_MEMORY(err);
    }
    TRY(declare_variables(writer, chain, variables, err));
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        for (uint32_t slot = 0; slot < slots->count; slot++) {
            uint32_t memory = induced_memory(chain, slot);
            TRY(mssp_builder_set_value(
                writer->builder, slots->agent[slot], number + 1,
                chain->plain[slot]->mdp->model_state[explorer->states[slot] / memory], err));
            if (memory > 1) {
                TRY(mssp_builder_set_value(writer->builder, variables[slot], number + 1,
                                           explorer->states[slot] % memory, err));
            }
        }
        TRY(mssp_builder_set_value(writer->builder, variables[slots->count], number + 1,
                                   explorer_clock(explorer), err));
    }
    return MSSP_OK;
}

static mssp_status write_chain(writer_t *writer, mssp_error *err) {
    induced_chain_t chain;
    mssp_status status = induced_open(&chain, writer->problem, writer->teams, writer->strategy,
                                      writer->classes, err);
    if (status == MSSP_OK) {
        status = add_choices(writer, &chain, err);
    }
    if (status == MSSP_OK) {
        status = set_variables(writer, &chain, err);
    }
    induced_close(&chain);
    return status;
}

mssp_status mssp_induced_model(const mssp_instance *instance, const mssp_strategy *strategy,
                               unsigned flags, const mssp_options *options, mssp_model **out,
                               mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(strategy, instance, err));
    writer_t writer = {
        .instance = instance, .strategy = strategy, .flags = flags, .write_states = write_chain};
    return write_model(&writer, options, out, err);
}
