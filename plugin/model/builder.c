#include "model/builder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/number.h"
#include "support/sort.h"

/* Each reachable state has an edge into it. Far more states than edges come from a wrong number,
 * and must not be allocated for. */
enum { MAX_UNMENTIONED_STATES = 10000000 };
/* Normalising a choice by less than this, beside its smallest probability, only undoes the rounding
 * of its text, and needs no note. */
static const double VISIBLE_CORRECTION = 1e-6;

mssp_status mssp_builder_new(mssp_builder **out, mssp_error *err) {
    mssp_builder *builder = calloc(1, sizeof *builder);
    mssp_model *model = calloc(1, sizeof *model);
    *out = NULL;
    if (!builder || !model || !VECTOR_PUSH(&model->memory, builder->first_edge, 0)) {
        free(builder);
        free(model);
        return FAIL_MEMORY(err);
    }
    atomic_init(&model->references, 1);
    builder->model = model;
    *out = builder;
    return MSSP_OK;
}

void mssp_builder_free(mssp_builder *builder) {
    if (builder) {
        mssp_model_free(builder->model);
        pool_release(&builder->scratch);
        free(builder);
    }
}

mssp_status builder_expect(const mssp_builder *builder, builder_stage_t stage, mssp_error *err) {
    static const char *const situations[] = {"no choice is open and the states have not ended",
                                             "a choice is still open", "the states have ended",
                                             "the model is finished"};
    return builder->stage == stage
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_ARGUMENT, "a builder call is out of order: %s",
                      situations[builder->stage]);
}

mssp_status check_name(const char *kind, const char *name, size_t length, mssp_error *err) {
    if (length == 0 || length > MSSP_MAX_NAME_LENGTH) {
        return FAIL(err, MSSP_ERR_INPUT, "the name of %s must have from 1 to %d bytes", kind,
                    MSSP_MAX_NAME_LENGTH);
    }
    for (size_t i = 0; i < length; i++) {
        if (((unsigned char)name[i] < ' ' && name[i] != '\t') || name[i] == 0x7f) {
            return FAIL(err, MSSP_ERR_INPUT, "the name of %s holds the control character 0x%02x",
                        kind, (unsigned)name[i]);
        }
    }
    return MSSP_OK;
}

static uint32_t choices_so_far(const mssp_builder *builder) {
    return (uint32_t)builder->first_edge.count - 1;
}

/* Gives a self-loop to every state below `state` that has no choices, and starts `state`. */
static mssp_status advance_to(mssp_builder *builder, uint32_t state, mssp_error *err) {
    pool_t *owner = &builder->model->memory;
    size_t missing = state - builder->first_choice.count;
    if (builder->deadlocks + missing > MAX_UNMENTIONED_STATES + builder->successor.count) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "over %d of the first %u states have no transitions, which is past the limit",
                    MAX_UNMENTIONED_STATES, state);
    }
    for (uint32_t s = (uint32_t)builder->first_choice.count; s < state; s++) {
        builder->first_deadlock = builder->deadlocks++ == 0 ? s : builder->first_deadlock;
        if (!VECTOR_PUSH(owner, builder->first_choice, choices_so_far(builder)) ||
            !builder_append_row(builder, &(pending_edge_t){.successor = s, .weight = 1}, 1)) {
            return FAIL_MEMORY(err);
        }
    }
    return VECTOR_PUSH(owner, builder->first_choice, choices_so_far(builder)) ? MSSP_OK
                                                                              : FAIL_MEMORY(err);
}

static mssp_status name_choice(mssp_builder *builder, const char *action, size_t length,
                               mssp_error *err) {
    mssp_model *model = builder->model;
    uint32_t known = names_count(&model->action_names);
    uint32_t number = names_add(&model->memory, &model->action_names, action, length);
    while (model->action.count < choices_so_far(builder) &&
           VECTOR_PUSH(&model->memory, model->action, 0)) {
    }
    if (model->memory.failed || !VECTOR_PUSH(&model->memory, model->action, number + 1)) {
        return FAIL_MEMORY(err);
    }
    return number < known ? MSSP_OK : check_name("an action", action, length, err);
}

static mssp_status check_state_count(uint64_t states, mssp_error *err) {
    return states <= MSSP_MAX_STATES
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "the model has more states than the limit of %d",
                      MSSP_MAX_STATES);
}

mssp_status mssp_builder_begin_choice(mssp_builder *builder, uint32_t state, const char *action,
                                      size_t length, mssp_error *err) {
    TRY(builder_expect(builder, BETWEEN_CHOICES, err));
    if (state >= builder->first_choice.count) {
        TRY(check_state_count((uint64_t)state + 1, err));
        TRY(advance_to(builder, state, err));
    } else if (state + 1 < builder->first_choice.count) {
        return FAIL(err, MSSP_ERR_INPUT, "state %u follows state %zu, but states must ascend",
                    state, builder->first_choice.count - 1);
    }
    builder->stage = IN_CHOICE;
    builder->row.count = 0;
    return length > 0 ? name_choice(builder, action, length, err) : MSSP_OK;
}

static mssp_status note_repairs(mssp_builder *builder, mssp_error *err) {
    char note[MSSP_MESSAGE_SIZE], sum[NUMBER_TEXT_SIZE];
    if (builder->deadlocks == 1) {
        snprintf(note, sizeof note, "state %u has no choices, and was given a self-loop",
                 builder->first_deadlock);
    } else {
        snprintf(note, sizeof note,
                 "%u states have no choices, and were given self-loops; the first is %u",
                 builder->deadlocks, builder->first_deadlock);
    }
    TRY(builder->deadlocks > 0 ? mssp_builder_add_note(builder, note, err) : MSSP_OK);
    if (builder->worst.severity <= VISIBLE_CORRECTION) {
        return MSSP_OK;
    }
    number_format(builder->worst.sum, sum);
    snprintf(note, sizeof note,
             "warning: probabilities were normalised by enough to move the answer; the worst is "
             "choice %u of state %u, which sums to %s. Export with more digits",
             builder->worst.choice, builder->worst.state, sum);
    return mssp_builder_add_note(builder, note, err);
}

mssp_status mssp_builder_end_states(mssp_builder *builder, uint32_t states, mssp_error *err) {
    TRY(builder_expect(builder, BETWEEN_CHOICES, err));
    TRY(check_state_count(states, err));
    if (states == 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the model has no states");
    }
    size_t mentioned = MAX(builder->first_choice.count, (size_t)builder->highest_successor + 1);
    if (mentioned > states) {
        return FAIL(err, MSSP_ERR_INPUT, "a transition names state %zu, but the last state is %u",
                    mentioned - 1, states - 1);
    }
    TRY(advance_to(builder, states, err));
    mssp_model *model = builder->model;
    model->states = states;
    model->choices = choices_so_far(builder);
    model->edges = (uint32_t)builder->successor.count;
    model->first_choice = builder->first_choice.at;
    model->first_edge = builder->first_edge.at;
    model->successor = builder->successor.at;
    model->weight = builder->weight.at;
    model->branches = (branches_t){model->first_edge, model->successor, model->weight,
                                   model->fraction.at, model->fraction.count};
    builder->stage = ANNOTATING;
    return note_repairs(builder, err);
}

mssp_status mssp_builder_finish(mssp_builder *builder, mssp_model **out, mssp_error *err) {
    *out = NULL;
    TRY(builder_expect(builder, ANNOTATING, err));
    mssp_model *model = builder->model;
    for (size_t label = 0; label < model->labels.count; label++) {
        state_list_t *marked = &model->labels.at[label];
        marked->count = sort_distinct(marked->at, marked->count);
    }
    link_unknown_values(model);
    model_compute_hash(model);
    builder->model = NULL;
    builder->stage = FINISHED;
    *out = model;
    return MSSP_OK;
}
