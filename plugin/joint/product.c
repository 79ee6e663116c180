/* The product MDP as a model. */
#include <mssp/product.h>
#include <stdio.h>
#include <string.h>

#include "joint/draft.h"
#include "product/choices.h"
#include "product/configs.h"

typedef struct {
    draft *paper;
    seating seats;
    const odds **by_slot;
    outcome_walk walk;
    config_set nodes;
    uint32_t *states, *choices;
    VECTOR(char) action;
} exploration;

static void name_joint_choice(exploration *run) {
    const mssp_model *model = mssp_instance_model(run->paper->task.instance);
    run->action.count = 0;
    for (uint32_t slot = 0; slot < run->seats.slots; slot++) {
        const arena *field = run->seats.field[slot];
        uint32_t choice = run->choices[slot] - field->first_choice[run->states[slot]];
        const char *name = mssp_model_action(model, field->original[run->states[slot]], choice);
        size_t room = strlen(name) + sizeof "_c4294967295";
        if (VECTOR_RESERVE(&run->paper->owner.memory, run->action, room)) {
            char *at = run->action.at + run->action.count;
            const char *joint = slot > 0 ? "_" : "";
            run->action.count += (size_t)(*name ? snprintf(at, room, "%s%s", joint, name)
                                                : snprintf(at, room, "%sc%u", joint, choice));
        }
    }
}

static mssp_status add_joint_choice(exploration *run, uint32_t node, mssp_error *err) {
    name_joint_choice(run);
    if (run->paper->owner.memory.failed) {
        return FAIL_MEMORY(err);
    }
    size_t length = run->action.count <= MSSP_MAX_NAME_LENGTH ? run->action.count : 0;
    TRY(draft_begin_choice(run->paper, node, run->action.at, length, err));
    outcomes_choose(&run->walk, run->seats.field, run->choices);
    for (bool found = outcomes_first(&run->walk); found; found = outcomes_next(&run->walk)) {
        TRY(draft_outcome(run->paper, &run->walk, run->by_slot,
                          configs_add(&run->nodes, run->walk.states), err));
    }
    return draft_end_choice(run->paper, err);
}

static mssp_status set_variables(exploration *run, mssp_error *err) {
    for (uint32_t node = 0; node < run->nodes.count; node++) {
        configs_states(&run->nodes, node, run->states);
        for (uint32_t slot = 0; slot < run->seats.slots; slot++) {
            TRY(mssp_builder_set_value(run->paper->builder, run->seats.agent[slot], node + 1,
                                       run->seats.field[slot]->original[run->states[slot]], err));
        }
    }
    return MSSP_OK;
}

static mssp_status explore(exploration *run, mssp_error *err) {
    const seating *seats = &run->seats;
    if (run->paper->owner.memory.failed || configs_add(&run->nodes, seats->start) == NONE) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        run->by_slot[slot] =
            &run->paper->teams[mssp_instance_team(run->paper->task.instance, seats->agent[slot])];
    }
    for (uint32_t node = 0; node < run->nodes.count; node++) {
        configs_states(&run->nodes, node, run->states);
        reset_joint_choice(seats, run->states, run->choices, 0);
        do {
            TRY(add_joint_choice(run, node, err));
        } while (next_joint_choice(seats, run->states, run->choices));
    }
    TRY(draft_end_states(run->paper, run->nodes.count, err));
    return set_variables(run, err);
}

static mssp_status write_product(draft *paper, const void *flags, mssp_error *err) {
    pool *owner = &paper->owner.memory;
    uint32_t slots = paper->task.agents;
    bool is_symmetric = *(const unsigned *)flags & MSSP_PRODUCT_SYMMETRIC;
    exploration run = {
        .paper = paper,
        .seats = seating_new(owner, &paper->task, is_symmetric ? NULL : separate_agents(paper)),
        .by_slot = POOL_NEW(owner, const odds *, slots),
        .states = POOL_NEW(owner, uint32_t, slots),
        .choices = POOL_NEW(owner, uint32_t, slots),
    };
    run.walk = outcomes_new(owner, slots, run.seats.team);
    run.nodes = configs_new(slots, run.seats.state_limit, 0);
    mssp_status status = explore(&run, err);
    configs_free(&run.nodes);
    return status;
}

mssp_status mssp_product_model(const mssp_instance *instance, unsigned flags,
                               const mssp_options *options, mssp_model **out, mssp_error *err) {
    return draft_model(instance, options, write_product, &flags, out, err);
}
