/* The .sta file: "(x,armed)", then "STATE:(-3,false)" for every state in turn. Types are not
 * recorded, so the first state's values decide them. Scripts print Python's tuples instead:
 * "('x',)" and "(True,)". */
#include <inttypes.h>

#include "explicit/parts.h"

typedef struct {
    const char *name;
    bool is_boolean;
    uint32_t variable;
} column;

typedef struct {
    part_reader *part;
    model_import *import;
    VECTOR(column) columns;
    bool is_python;
} parser;

static bool strip_parentheses(parser *sta, span *text) {
    if (!span_take_char(text, '(') || span_is_empty(*text) || text->end[-1] != ')') {
        return false;
    }
    text->end--;
    span_trim(text);
    if (span_length(*text) > 1 && text->end[-1] == ',') {
        text->end--;
        span_trim(text);
        sta->is_python = true;
    }
    return span_is_empty(*text) || text->end[-1] != ',';
}

static span strip_quotes(parser *sta, span name) {
    if (span_length(name) < 2 || *name.at != name.end[-1] ||
        (*name.at != '\'' && *name.at != '"')) {
        return name;
    }
    sta->is_python = true;
    return (span){name.at + 1, name.end - 1};
}

/* PRISM's spelling of a value that Python or NumPy printed: True, np.False_ or np.int64(3). */
static span respell_python(parser *sta, span value) {
    span plain = value;
    if (span_is(value, "True") || span_is(value, "np.True_")) {
        plain = span_of("true");
    } else if (span_is(value, "False") || span_is(value, "np.False_")) {
        plain = span_of("false");
    } else if ((span_starts_with(value, "np.int") || span_starts_with(value, "np.uint")) &&
               span_contains(value, '(') && value.end[-1] == ')') {
        span_take_field(&plain, '(');
        plain.end--;
    }
    sta->is_python |= plain.at != value.at;
    return plain;
}

static mssp_status read_names(parser *sta, span line, mssp_error *err) {
    static const char expected[] = "the names of the variables, such as (x,y)";
    span names = line;
    if (!strip_parentheses(sta, &names)) {
        return FAIL_EXPECTED(err, expected, line);
    }
    while (!span_is_empty(names)) {
        span name = strip_quotes(sta, span_take_field(&names, ','));
        if (span_is_empty(name)) {
            return FAIL_EXPECTED(err, expected, line);
        }
        column next = {.name = import_copy_name(sta->import, name)};
        if (!next.name || !VECTOR_PUSH(&sta->import->scratch, sta->columns, next)) {
            return FAIL_MEMORY(err);
        }
    }
    return MSSP_OK;
}

static mssp_status read_value(mssp_builder *builder, column *into, uint32_t state, span text,
                              mssp_error *err) {
    int64_t value = span_is(text, "true");
    bool is_boolean = value || span_is(text, "false");
    if (state == 0) {
        into->is_boolean = is_boolean;
        TRY(mssp_builder_add_variable(builder, into->name, is_boolean, &into->variable, err));
    }
    if (into->is_boolean ? !is_boolean : !span_to_integer(text, &value)) {
        span_describe_mismatch(text, into->is_boolean ? "true or false" : "a 64-bit integer", err);
        error_prefix(err, "variable %s: ", into->name);
        return MSSP_ERR_INPUT;
    }
    return mssp_builder_set_value(builder, into->variable, state, value, err);
}

static mssp_status read_state(parser *sta, span line, uint32_t expected, mssp_error *err) {
    uint32_t state = 0;
    TRY(part_take_state(sta->part, &line, &state, err));
    if (state != expected) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected each state once and in order, found state %" PRIu32
                    " in place %" PRIu32,
                    state, expected);
    }
    span values = line;
    if (!strip_parentheses(sta, &values)) {
        return FAIL_EXPECTED(err, "values in parentheses, such as (3,false)", line);
    }
    for (size_t i = 0; i < sta->columns.count; i++) {
        span value = span_take_field(&values, ',');
        if (!span_is_empty(value) && *value.at > '9') {
            value = respell_python(sta, value);
        }
        TRY(read_value(sta->import->builder, &sta->columns.at[i], state, value, err));
    }
    return span_is_empty(values) ? MSSP_OK
                                 : FAIL_EXPECTED(err, "one value for each variable", line);
}

mssp_status parse_valuations(part_reader *part, mssp_error *err) {
    parser sta = {.part = part, .import = part->import};
    sta.import->has_variables = true;
    span line;
    TRY(part_next_line(part, &line, err));
    TRY(read_names(&sta, line, err));
    uint32_t seen = 0;
    TRY(part_next_line(part, &line, err));
    while (!span_is_empty(line)) {
        TRY(read_state(&sta, line, seen++, err));
        TRY(part_next_line(part, &line, err));
    }
    if (seen != sta.import->states) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected the model's %" PRIu32 " states, found %" PRIu32
                    "; is the file truncated, or from another model?",
                    sta.import->states, seen);
    }
    return sta.is_python ? mssp_builder_add_note(sta.import->builder,
                                                 "warning: the variables are written as Python's "
                                                 "tuples. PRISM's form is (x,wet) and 0:(3,true)",
                                                 err)
                         : MSSP_OK;
}
