/* The comment after a state: "[x=1 & armed & !done]". Storm may leave the field of a true Boolean
 * empty, and then names it only where it is false, so a field's position counts as well as its
 * name. Positions are those of the longest valuation so far. */
#include "drn/drn.h"

typedef struct {
    span name;
    bool is_boolean, is_usable;
    int64_t value;
} assignment;

/* False if the text names no variable and is not empty either. */
static bool parse_assignment(span text, assignment *out) {
    bool negated = span_take_char(&text, '!');
    out->is_boolean = !span_contains(text, '=');
    out->name = span_take_field(&text, '=');
    out->value = !negated;
    if (span_is_empty(out->name)) {
        return out->is_usable = out->is_boolean && !negated;
    }
    out->is_usable = out->is_boolean || (!negated && span_to_integer(text, &out->value));
    if (!out->is_usable && !negated) {
        span_trim(&text);
        out->value = span_is_any_case(text, "true");
        out->is_usable = out->is_boolean = out->value || span_is_any_case(text, "false");
    }
    span rest = out->name;
    span_take_word(&rest);
    return span_is_empty(rest);
}

/* `usual` is the column that this position had before, or NONE. */
static uint32_t column_for(variable_table *table, const assignment *given, uint32_t usual) {
    const variable_column *column = usual == NONE ? NULL : &table->columns.at[usual];
    if (span_is_empty(given->name)) {
        return !column              ? variables_add(table, given->name, true)
               : column->is_boolean ? usual
                                    : NONE;
    }
    if (column && column->name != NONE &&
        span_is(given->name, names_at(&table->names, column->name))) {
        return usual;
    }
    uint32_t named = variables_find(table, given->name);
    if (named != NONE) {
        return named;
    }
    if (column && column->name == NONE && given->is_boolean) {
        variables_name(table, usual, given->name);
        return usual;
    }
    return variables_add(table, given->name, given->is_boolean);
}

/* Nearly every field is "NAME=INTEGER" with the name that its position had before. */
static bool read_usual_field(variable_table *table, uint32_t state, span text, uint32_t usual) {
    variable_column *column = &table->columns.at[usual];
    if (column->is_boolean || column->name == NONE) {
        return false;
    }
    for (const char *name = names_at(&table->names, column->name); *name; name++, text.at++) {
        if (span_is_empty(text) || *text.at != *name) {
            return false;
        }
    }
    int64_t value = 0;
    if (!span_take_char(&text, '=') || !span_to_integer(text, &value)) {
        return false;
    }
    variables_set(table, column, state, value);
    return true;
}

/* `position` is NULL in a valuation that lacks fields, where an empty one could be any variable. */
static void read_field(variable_table *table, uint32_t state, span text, uint32_t *position) {
    if (position && *position != NONE && read_usual_field(table, state, text, *position)) {
        return;
    }
    assignment given;
    if (!parse_assignment(text, &given) || (!position && span_is_empty(given.name))) {
        return;
    }
    uint32_t number = column_for(table, &given, position ? *position : NONE);
    if (number == NONE) {
        return;
    }
    if (position && *position == NONE) {
        *position = number;
    }
    variable_column *column = &table->columns.at[number];
    column->is_left_out |= !given.is_usable || column->is_boolean != given.is_boolean;
    variables_set(table, column, state, given.value);
}

static size_t count_fields(span text) {
    size_t fields = 1;
    for (const char *at = text.at; at < text.end; at++) {
        fields += *at == '&';
    }
    return fields;
}

void drn_read_valuation(variable_table *table, drn_positions *positions, uint32_t state,
                        span text) {
    if (!span_take_char(&text, '[') || span_is_empty(text) || *--text.end != ']') {
        return;
    }
    size_t fields = count_fields(text);
    if (fields > positions->count) {
        positions->count = 0;
        while (positions->count < fields && VECTOR_PUSH(&table->memory, *positions, NONE)) {
        }
    }
    for (size_t i = 0; i < fields && !table->memory.failed; i++) {
        read_field(table, state, span_take_field(&text, '&'),
                   fields == positions->count ? &positions->at[i] : NULL);
    }
}
