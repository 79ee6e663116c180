/* The labels, variables and notes of a model under construction. */
#include <stdio.h>
#include <string.h>

#include "model/builder.h"

static mssp_status check_state(const mssp_builder *builder, uint32_t state, mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    return state < builder->model->states
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "there is no state %u: the last state is %u", state,
                      builder->model->states - 1);
}

uint32_t model_add_label(mssp_model *model, const char *name) {
    uint32_t label = names_add(&model->memory, &model->label_names, name, strlen(name));
    if (label == model->labels.count) {
        (void)VECTOR_PUSH(&model->memory, model->labels, (state_list_t){0});
    }
    return model->memory.failed ? NONE : label;
}

mssp_status mssp_builder_add_label(mssp_builder *builder, const char *name, uint32_t *label,
                                   mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    TRY(check_name("a label", name, strlen(name), err));
    *label = model_add_label(builder->model, name);
    return *label == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status mssp_builder_mark(mssp_builder *builder, uint32_t label, uint32_t state,
                              mssp_error *err) {
    TRY(check_state(builder, state, err));
    mssp_model *model = builder->model;
    if (label >= model->labels.count) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "label %u was not declared", label);
    }
    return VECTOR_PUSH(&model->memory, model->labels.at[label], state) ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_builder_add_variable(mssp_builder *builder, const char *name, bool is_boolean,
                                      uint32_t *variable, mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    TRY(check_name("a variable", name, strlen(name), err));
    mssp_model *model = builder->model;
    *variable = names_add(&model->memory, &model->variable_names, name, strlen(name));
    if (*variable < model->variables.count) {
        return FAIL(err, MSSP_ERR_INPUT, "the variable %s is declared twice", name);
    }
    (void)VECTOR_PUSH(&model->memory, model->variables,
                      (model_variable_t){.is_boolean = is_boolean});
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* NULL if memory ran out. */
static int64_t *values_of(mssp_model *model, model_variable_t *column) {
    if (!column->values) {
        column->values = POOL_NEW(&model->memory, int64_t, model->states);
    }
    return column->values;
}

mssp_status mssp_builder_set_value(mssp_builder *builder, uint32_t variable, uint32_t state,
                                   int64_t value, mssp_error *err) {
    TRY(check_state(builder, state, err));
    mssp_model *model = builder->model;
    if (variable >= model->variables.count) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "variable %u was not declared", variable);
    }
    model_variable_t *column = &model->variables.at[variable];
    if (column->is_boolean && value != 0 && value != 1) {
        return FAIL(err, MSSP_ERR_INPUT, "the variable %s must be true or false",
                    mssp_model_variable_name(model, variable));
    }
    if (!values_of(model, column)) {
        return FAIL_MEMORY(err);
    }
    column->values[state] = value;
    return MSSP_OK;
}

mssp_status builder_set_values(mssp_builder *builder, uint32_t variable, uint32_t first,
                               const int64_t *values, uint32_t count, mssp_error *err) {
    int64_t *all = values_of(builder->model, &builder->model->variables.at[variable]);
    if (!all) {
        return FAIL_MEMORY(err);
    }
    memcpy(all + first, values, count * sizeof *values);
    return MSSP_OK;
}

static mssp_status add_no_value_label(mssp_builder *builder, uint32_t variable, uint32_t *label,
                                      mssp_error *err) {
    const char *name = variable == NONE ? "" : mssp_model_variable_name(builder->model, variable);
    size_t size = sizeof NO_VALUE_LABEL "_" + strlen(name);
    char *text = POOL_NEW(&builder->scratch, char, size);
    if (!text) {
        return FAIL_MEMORY(err);
    }
    snprintf(text, size, NO_VALUE_LABEL "%s%s", *name ? "_" : "", name);
    return mssp_builder_add_label(builder, text, label, err);
}

mssp_status builder_mark_unknown(mssp_builder *builder, uint32_t variable, uint32_t state,
                                 mssp_error *err) {
    mssp_model *model = builder->model;
    uint32_t *link = variable == NONE ? &model->no_value : &model->variables.at[variable].no_value;
    if (*link == 0) {
        uint32_t label = 0;
        TRY(add_no_value_label(builder, variable, &label, err));
        *link = label + 1;
    }
    return mssp_builder_mark(builder, *link - 1, state, err);
}

void link_unknown_values(mssp_model *model) {
    static const char prefix[] = NO_VALUE_LABEL "_";
    for (uint32_t label = 0; label < model->labels.count; label++) {
        const char *name = mssp_model_label_name(model, label);
        if (strcmp(name, NO_VALUE_LABEL) == 0) {
            model->no_value = label + 1;
        } else if (strncmp(name, prefix, strlen(prefix)) == 0) {
            name += strlen(prefix);
            uint32_t variable = names_find(&model->variable_names, name, strlen(name));
            if (variable != NONE) {
                model->variables.at[variable].no_value = label + 1;
            }
        }
    }
}

mssp_status mssp_builder_add_note(mssp_builder *builder, const char *note, mssp_error *err) {
    if (builder->stage == FINISHED) {
        return builder_expect(builder, ANNOTATING, err);
    }
    mssp_model *model = builder->model;
    return names_add(&model->memory, &model->notes, note, strlen(note)) != NONE ? MSSP_OK
                                                                                : FAIL_MEMORY(err);
}
