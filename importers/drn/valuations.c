/* The comment after a state: "[x=1 & armed & !done]". The first state's decides the variables.
 * Storm may leave the field of a true Boolean empty, and then names it only where it is false. */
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
    if (span_is_empty(out->name)) {
        return out->is_boolean && !negated;
    }
    return span_is_empty(rest) &&
           (out->is_boolean || (!negated && span_to_integer(text, &out->value)));
}

static bool check_name(drn_valuations *table, drn_column *column, span name) {
    if (span_is_empty(name)) {
        return true;
    }
    if (column->name != NONE) {
        return span_is(name, names_at(&table->names, column->name));
    }
    uint32_t expected = names_count(&table->names);
    column->name = names_add(&table->memory, &table->names, name.at, span_length(name));
    return column->name == expected;
}

static bool assign(drn_valuations *table, size_t position, assignment given) {
    if (table->states == 0) {
        drn_column fresh = {.name = NONE, .is_boolean = given.is_boolean};
        (void)VECTOR_PUSH(&table->memory, table->columns, fresh);
    }
    if (position >= table->columns.count) {
        return false;
    }
    drn_column *column = &table->columns.at[position];
    return column->is_boolean == given.is_boolean && check_name(table, column, given.name) &&
           VECTOR_PUSH(&table->memory, column->values, given.value);
}

static bool read_assignments(drn_valuations *table, span text) {
    if (!span_take_char(&text, '[') || span_is_empty(text) || *--text.end != ']') {
        return false;
    }
    size_t position = 0;
    for (bool is_last = false; !is_last; position++) {
        assignment given;
        is_last = !span_contains(text, '&');
        if (!parse_assignment(span_take_field(&text, '&'), &given) ||
            !assign(table, position, given)) {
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

static mssp_status add_variable(const char *name, const drn_column *column, model_import *import,
                                mssp_error *err) {
    uint32_t variable = 0;
    TRY(mssp_builder_add_variable(import->builder, name, column->is_boolean, &variable, err));
    for (uint32_t state = 0; state < import->states; state++) {
        TRY(mssp_builder_set_value(import->builder, variable, state, column->values.at[state],
                                   err));
    }
    return MSSP_OK;
}

mssp_status drn_add_variables(drn_valuations *table, model_import *import, mssp_error *err) {
    if (table->is_unusable || (table->states > 0 && table->states != import->states)) {
        return mssp_builder_add_note(
            import->builder,
            "The variables are left out: not every state has the same integers and Booleans.", err);
    }
    for (size_t i = 0; i < table->columns.count; i++) {
        const drn_column *column = &table->columns.at[i];
        if (column->name != NONE) {
            TRY(add_variable(names_at(&table->names, column->name), column, import, err));
        }
        pool_drop(&table->memory, column->values.at);
    }
    return MSSP_OK;
}
