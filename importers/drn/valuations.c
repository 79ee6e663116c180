/* The comment after a state: "[x=1 & armed & !done]". The first state's decides the variables. */
#include "drn/drn.h"

typedef struct {
    span name;
    bool is_boolean;
    int64_t value;
} assignment;

static bool parse_assignment(span text, assignment *out) {
    bool negated = span_take_char(&text, '!');
    out->is_boolean = !span_contains(text, '=');
    out->name = span_take_field(&text, '=');
    out->value = !negated;
    span rest = out->name;
    span_take_word(&rest);
    return !span_is_empty(out->name) && span_is_empty(rest) &&
           (out->is_boolean || (!negated && span_to_integer(text, &out->value)));
}

static bool assign(drn_valuations *table, uint32_t position, assignment given) {
    if (table->states == 0 && (names_add(&table->memory, &table->names, given.name.at,
                                         span_length(given.name)) != position ||
                               !VECTOR_PUSH(&table->memory, table->columns,
                                            (drn_column){.is_boolean = given.is_boolean}))) {
        return false;
    }
    return position < table->columns.count &&
           span_is(given.name, names_at(&table->names, position)) &&
           table->columns.at[position].is_boolean == given.is_boolean &&
           VECTOR_PUSH(&table->memory, table->columns.at[position].values, given.value);
}

static bool read_assignments(drn_valuations *table, span text) {
    if (!span_take_char(&text, '[') || span_is_empty(text) || *--text.end != ']') {
        return false;
    }
    uint32_t position = 0;
    while (!span_is_empty(text)) {
        assignment given;
        if (!parse_assignment(span_take_field(&text, '&'), &given) ||
            !assign(table, position++, given)) {
            return false;
        }
    }
    return position == table->columns.count;
}

void drn_read_valuation(drn_valuations *table, uint32_t state, span text) {
    table->is_unusable =
        table->is_unusable || state != table->states || !read_assignments(table, text);
    table->states++;
}

mssp_status drn_add_variables(drn_valuations *table, model_import *import, mssp_error *err) {
    if (table->is_unusable || (table->states > 0 && table->states != import->states)) {
        return mssp_builder_add_note(
            import->builder,
            "The variables are left out: not every state has the same integers and Booleans.", err);
    }
    for (uint32_t i = 0; i < table->columns.count; i++) {
        drn_column *column = &table->columns.at[i];
        uint32_t variable = 0;
        TRY(mssp_builder_add_variable(import->builder, names_at(&table->names, i),
                                      column->is_boolean, &variable, err));
        for (uint32_t state = 0; state < import->states; state++) {
            TRY(mssp_builder_set_value(import->builder, variable, state, column->values.at[state],
                                       err));
        }
        pool_drop(&table->memory, column->values.at);
    }
    return MSSP_OK;
}
