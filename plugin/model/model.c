#include "model/model.h"

#include <stdlib.h>
#include <string.h>

#include "support/rational.h"
#include "support/sort.h"

mssp_model *mssp_model_retain(const mssp_model *model) {
    mssp_model *shared = (mssp_model *)model;
    atomic_fetch_add(&shared->references, 1);
    return shared;
}

void mssp_model_free(mssp_model *model) {
    if (model && atomic_fetch_sub(&model->references, 1) == 1) {
        pool_release(&model->memory);
        free(model);
    }
}

uint32_t mssp_model_states(const mssp_model *model) {
    return model->states;
}

uint32_t mssp_model_choices(const mssp_model *model) {
    return model->choices;
}

uint32_t mssp_model_transitions(const mssp_model *model) {
    return model->edges;
}

const char *mssp_model_hash(const mssp_model *model) {
    return model->hash;
}

uint32_t mssp_model_choice_count(const mssp_model *model, uint32_t state) {
    return model->first_choice[state + 1] - model->first_choice[state];
}

uint32_t mssp_model_first_choice(const mssp_model *model, uint32_t state) {
    return model->first_choice[state];
}

const char *mssp_model_action(const mssp_model *model, uint32_t state, uint32_t choice) {
    size_t index = model->first_choice[state] + choice;
    uint32_t mark = index < model->action.count ? model->action.at[index] : 0;
    return mark ? names_at(&model->action_names, mark - 1) : "";
}

mssp_row mssp_model_row(const mssp_model *model, uint32_t state, uint32_t choice) {
    const uint32_t *first = &model->first_edge[model->first_choice[state] + choice];
    mssp_row row = {first[1] - first[0], model->successor + first[0], model->weight + first[0], 0};
    for (uint32_t i = 0; i < row.count; i++) {
        row.total += row.weights[i];
    }
    return row;
}

const char *mssp_model_fraction(const mssp_model *model, uint32_t state, uint32_t choice,
                                uint32_t position) {
    return model_fraction(model, model->first_edge[model->first_choice[state] + choice] + position);
}

void model_exact_weight(const mssp_model *model, uint32_t edge, mpq_t out) {
    const char *fraction = model_fraction(model, edge);
    if (fraction) {
        mpq_set_str(out, fraction, 10);
    } else {
        rational_set_double(out, model->weight[edge]);
    }
}

uint32_t mssp_model_labels(const mssp_model *model) {
    return (uint32_t)model->labels.count;
}

const char *mssp_model_label_name(const mssp_model *model, uint32_t label) {
    return names_at(&model->label_names, label);
}

bool mssp_model_find_label(const mssp_model *model, const char *name, uint32_t *label) {
    *label = names_find(&model->label_names, name, strlen(name));
    return *label != NONE;
}

bool mssp_model_has_label(const mssp_model *model, uint32_t label, uint32_t state) {
    state_list_t marked = model->labels.at[label];
    return marked.count > 0 &&
           bsearch(&state, marked.at, marked.count, sizeof state, compare_uint32);
}

const uint32_t *mssp_model_label_states(const mssp_model *model, uint32_t label, uint32_t *count) {
    *count = (uint32_t)model->labels.at[label].count;
    return model->labels.at[label].at;
}

uint32_t mssp_model_variables(const mssp_model *model) {
    return (uint32_t)model->variables.count;
}

const char *mssp_model_variable_name(const mssp_model *model, uint32_t variable) {
    return names_at(&model->variable_names, variable);
}

bool mssp_model_variable_is_boolean(const mssp_model *model, uint32_t variable) {
    return model->variables.at[variable].is_boolean;
}

int64_t mssp_model_value(const mssp_model *model, uint32_t variable, uint32_t state) {
    const int64_t *values = model->variables.at[variable].values;
    return values ? values[state] : 0;
}

bool mssp_model_has_value(const mssp_model *model, uint32_t variable, uint32_t state) {
    uint32_t own = model->variables.at[variable].no_value, shared = model->no_value;
    return !(own && mssp_model_has_label(model, own - 1, state)) &&
           !(shared && mssp_model_has_label(model, shared - 1, state));
}

const char *mssp_model_label_hint(const mssp_model *model) {
    return model->label_hint;
}

const mssp_built_with *mssp_model_built_with(const mssp_model *model) {
    return model->built_with.checker ? &model->built_with : NULL;
}

uint32_t mssp_model_notes(const mssp_model *model) {
    return names_count(&model->notes);
}

const char *mssp_model_note(const mssp_model *model, uint32_t note) {
    return names_at(&model->notes, note);
}

mssp_status check_choice(const mssp_model *model, uint32_t state, uint32_t choice,
                         mssp_error *err) {
    if (state >= model->states) {
        return FAIL(err, MSSP_ERR_INPUT, "there is no state %u: the last state is %u", state,
                    model->states - 1);
    }
    uint32_t count = model->first_choice[state + 1] - model->first_choice[state];
    return choice < count ? MSSP_OK
                          : FAIL(err, MSSP_ERR_INPUT, "state %u has no choice %u: its last is %u",
                                 state, choice, count - 1);
}
