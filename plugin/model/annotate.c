/* The labels, variables and notes of a model under construction. */
#include <string.h>

#include "model/builder.h"

static mssp_status check_state(const mssp_builder *builder, uint32_t state, mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    return state < builder->model->states
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "there is no state %u: the last state is %u", state,
                      builder->model->states - 1);
}

mssp_status mssp_builder_add_label(mssp_builder *builder, const char *name, uint32_t *label,
                                   mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    TRY(check_name("a label", name, strlen(name), err));
    mssp_model *model = builder->model;
    *label = names_add(&model->memory, &model->label_names, name, strlen(name));
    if (*label == model->labels.count) {
        (void)VECTOR_PUSH(&model->memory, model->labels, (state_list){0});
    }
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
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
    (void)VECTOR_PUSH(&model->memory, model->variables, (model_variable){is_boolean, NULL});
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status mssp_builder_set_value(mssp_builder *builder, uint32_t variable, uint32_t state,
                                   int64_t value, mssp_error *err) {
    TRY(check_state(builder, state, err));
    mssp_model *model = builder->model;
    if (variable >= model->variables.count) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "variable %u was not declared", variable);
    }
    model_variable *column = &model->variables.at[variable];
    if (column->is_boolean && value != 0 && value != 1) {
        return FAIL(err, MSSP_ERR_INPUT, "the variable %s must be true or false",
                    mssp_model_variable_name(model, variable));
    }
    if (!column->values) {
        column->values = POOL_NEW(&model->memory, int64_t, model->states);
        if (!column->values) {
            return FAIL_MEMORY(err);
        }
    }
    column->values[state] = value;
    return MSSP_OK;
}

mssp_status mssp_builder_add_note(mssp_builder *builder, const char *note, mssp_error *err) {
    if (builder->stage == FINISHED) {
        return builder_expect(builder, ANNOTATING, err);
    }
    mssp_model *model = builder->model;
    return names_add(&model->memory, &model->notes, note, strlen(note)) != NONE ? MSSP_OK
                                                                                : FAIL_MEMORY(err);
}
