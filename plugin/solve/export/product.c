/* The product MDP as a model. */
#include <mssp/product.h>
#include <stdio.h>
#include <string.h>

#include "multiagent/product/choices.h"
#include "multiagent/product/configurations.h"
#include "solve/export/writer.h"

typedef struct {
    draft_t *paper;
    slots_t slots;
    const exact_mdp_t **by_slot;
    outcomes_t outcomes;
    configuration_set_t nodes;
    uint32_t *states, *choices;
    VECTOR(char) action;
} exploration_t;

static void name_joint_choice(exploration_t *run) {
    const mssp_model *model = mssp_instance_model(run->paper->problem.instance);
    run->action.count = 0;
    for (uint32_t slot = 0; slot < run->slots.count; slot++) {
        const mdp_t *mdp = run->slots.mdp[slot];
        uint32_t choice = run->choices[slot] - mdp->first_choice[run->states[slot]];
        const char *name = mssp_model_action(model, mdp->model_state[run->states[slot]], choice);
        size_t room = strlen(name) + sizeof "_c4294967295";
        if (VECTOR_RESERVE(&run->paper->owner.memory, run->action, room)) {
            char *at = run->action.at + run->action.count;
            const char *joint = slot > 0 ? "_" : "";
            run->action.count += (size_t)(*name ? snprintf(at, room, "%s%s", joint, name)
                                                : snprintf(at, room, "%sc%u", joint, choice));
        }
    }
}

static mssp_status add_joint_choice(exploration_t *run, uint32_t node, mssp_error *err) {
    name_joint_choice(run);
    if (run->paper->owner.memory.failed) {
        return FAIL_MEMORY(err);
    }
    size_t length = run->action.count <= MSSP_MAX_NAME_LENGTH ? run->action.count : 0;
    TRY(draft_begin_choice(run->paper, node, run->action.at, length, err));
    outcomes_choose(&run->outcomes, run->slots.mdp, run->choices);
    for (bool found = outcomes_first(&run->outcomes); found;
         found = outcomes_next(&run->outcomes)) {
        TRY(draft_outcome(run->paper, &run->outcomes, run->by_slot,
                          configurations_add(&run->nodes, run->outcomes.states), err));
    }
    return draft_end_choice(run->paper, err);
}

static mssp_status set_variables(exploration_t *run, mssp_error *err) {
    for (uint32_t node = 0; node < run->nodes.count; node++) {
        configurations_states(&run->nodes, node, run->states);
        for (uint32_t slot = 0; slot < run->slots.count; slot++) {
            TRY(mssp_builder_set_value(run->paper->builder, run->slots.agent[slot], node + 1,
                                       run->slots.mdp[slot]->model_state[run->states[slot]], err));
        }
    }
    return MSSP_OK;
}

static mssp_status explore(exploration_t *run, mssp_error *err) {
    const slots_t *slots = &run->slots;
    if (run->paper->owner.memory.failed || configurations_add(&run->nodes, slots->start) == NONE) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        run->by_slot[slot] =
            &run->paper
                 ->teams[mssp_instance_team(run->paper->problem.instance, slots->agent[slot])];
    }
    for (uint32_t node = 0; node < run->nodes.count; node++) {
        configurations_states(&run->nodes, node, run->states);
        reset_joint_choice(slots, run->states, run->choices, 0);
        do {
            TRY(add_joint_choice(run, node, err));
        } while (next_joint_choice(slots, run->states, run->choices));
    }
    TRY(draft_end_states(run->paper, run->nodes.count, err));
    return set_variables(run, err);
}

static mssp_status write_product(draft_t *paper, const void *flags, mssp_error *err) {
    pool_t *owner = &paper->owner.memory;
    uint32_t slots = paper->problem.agents;
    bool is_symmetric = *(const unsigned *)flags & MSSP_PRODUCT_SYMMETRIC;
    exploration_t run = {
        .paper = paper,
        .slots = slots_new(owner, &paper->problem, is_symmetric ? NULL : separate_agents(paper)),
        .by_slot = POOL_NEW(owner, const exact_mdp_t *, slots),
        .states = POOL_NEW(owner, uint32_t, slots),
        .choices = POOL_NEW(owner, uint32_t, slots),
    };
    run.outcomes = outcomes_new(owner, slots, run.slots.team);
    run.nodes = configurations_new(slots, run.slots.state_limit, 0);
    mssp_status status = explore(&run, err);
    configurations_free(&run.nodes);
    return status;
}

mssp_status mssp_product_model(const mssp_instance *instance, unsigned flags,
                               const mssp_options *options, mssp_model **out, mssp_error *err) {
    return draft_model(instance, options, write_product, &flags, out, err);
}
