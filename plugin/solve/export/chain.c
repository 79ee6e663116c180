/* The chain that a strategy induces, as a model. */
#include <mssp/product.h>
#include <stdio.h>

#include "model/strategy.h"
#include "multiagent/product/induced.h"
#include "solve/export/writer.h"

typedef struct {
    const mssp_strategy *strategy;
    unsigned flags;
} request_t;

static mssp_status add_nodes(draft_t *paper, induced_chain_t *process, mssp_error *err) {
    outcomes_t *outcomes = &process->outcomes;
    for (uint32_t node = 0; node < process->nodes.count; node++) {
        TRY(induced_visit(process, node, err));
        TRY(draft_begin_choice(paper, node, NULL, 0, err));
        for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
            TRY(draft_outcome(paper, outcomes, process->by_slot, induced_successor(process), err));
        }
        TRY(draft_end_choice(paper, err));
    }
    return draft_end_states(paper, process->nodes.count, err);
}

static uint32_t memory_in_slot(const induced_chain_t *process, uint32_t slot) {
    return process->by_slot[slot]->mdp->states / process->slots.mdp[slot]->states;
}

/* Sets variables[slot] for each agent with memory, and the one after those for the clock. */
static mssp_status declare_variables(draft_t *paper, const induced_chain_t *process,
                                     uint32_t *variables, mssp_error *err) {
    for (uint32_t slot = 0; slot < process->slots.count; slot++) {
        char name[16];
        snprintf(name, sizeof name, "m%u", process->slots.agent[slot] + 1);
        if (memory_in_slot(process, slot) > 1) {
            TRY(mssp_builder_add_variable(paper->builder, name, false, &variables[slot], err));
        }
    }
    return mssp_builder_add_variable(paper->builder, "clock", false,
                                     &variables[process->slots.count], err);
}

static mssp_status set_variables(draft_t *paper, induced_chain_t *process, mssp_error *err) {
    const slots_t *slots = &process->slots;
    uint32_t *variables = process->next, *here = process->here;
    TRY(declare_variables(paper, process, variables, err));
    for (uint32_t node = 0; node < process->nodes.count; node++) {
        configurations_states(&process->nodes, node, here);
        for (uint32_t slot = 0; slot < slots->count; slot++) {
            uint32_t memory = memory_in_slot(process, slot);
            TRY(mssp_builder_set_value(paper->builder, slots->agent[slot], node + 1,
                                       slots->mdp[slot]->model_state[here[slot] / memory], err));
            if (memory > 1) {
                TRY(mssp_builder_set_value(paper->builder, variables[slot], node + 1,
                                           here[slot] % memory, err));
            }
        }
        TRY(mssp_builder_set_value(paper->builder, variables[slots->count], node + 1,
                                   here[slots->count], err));
    }
    return MSSP_OK;
}

static mssp_status write_chain(draft_t *paper, const void *context, mssp_error *err) {
    const request_t *wanted = context;
    const uint32_t *classes =
        wanted->flags & MSSP_PRODUCT_SYMMETRIC ? NULL : separate_agents(paper);
    if (paper->owner.memory.failed) {
        return FAIL_MEMORY(err);
    }
    induced_chain_t process;
    mssp_status status =
        induced_open(&process, &paper->problem, paper->teams, wanted->strategy, classes, err);
    if (status == MSSP_OK) {
        status = add_nodes(paper, &process, err);
    }
    if (status == MSSP_OK) {
        status = set_variables(paper, &process, err);
    }
    induced_close(&process);
    return status;
}

mssp_status mssp_induced_model(const mssp_instance *instance, const mssp_strategy *strategy,
                               unsigned flags, const mssp_options *options, mssp_model **out,
                               mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(strategy, instance, err));
    return draft_model(instance, options, write_chain, &(request_t){strategy, flags}, out, err);
}
