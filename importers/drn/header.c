#include "drn/drn.h"

enum { TYPE, VALUE_TYPE, PARAMETERS, PLACEHOLDERS, REWARDS, STATES, CHOICES, MODEL, FIELDS };

static const char *const FIELD_NAMES[FIELDS] = {"@type",         "@value_type",    "@parameters",
                                                "@placeholders", "@reward_models", "@nr_states",
                                                "@nr_choices",   "@model"};

static mssp_status peek_past_comments(line_reader *lines, span *line, mssp_error *err) {
    for (;;) {
        TRY(lines_peek(lines, line, err));
        if (!span_starts_with(*line, "//")) {
            return MSSP_OK;
        }
        TRY(lines_next(lines, line, err));
    }
}

/* The next line, unless that is another field; then the value is empty. */
static mssp_status next_value(line_reader *lines, span *value, mssp_error *err) {
    TRY(peek_past_comments(lines, value, err));
    if (span_starts_with(*value, "@")) {
        value->end = value->at;
        return MSSP_OK;
    }
    return lines_next(lines, value, err);
}

static mssp_status check_value_type(span type, mssp_error *err) {
    if (span_is(type, "double-interval") || span_is(type, "rational-interval")) {
        return FAIL_KIND(err, KIND_INTERVAL);
    }
    if (span_is(type, "parametric")) {
        return FAIL_KIND(err, KIND_PARAMETRIC);
    }
    return span_is(type, "double") || span_is(type, "rational")
               ? MSSP_OK
               : FAIL_EXPECTED(err, "the value type double or rational", type);
}

static mssp_status read_placeholders(line_reader *lines, model_import *import, drn_header *header,
                                     span line, mssp_error *err) {
    while (!span_is_empty(line)) {
        span value = line, name = span_take_field(&value, ':');
        span_trim(&value);
        if (!span_starts_with(name, "$") || span_is_empty(value) ||
            names_find(&header->placeholders, name.at, span_length(name)) != NONE) {
            return FAIL_EXPECTED(err, "a new placeholder, $NAME : VALUE", line);
        }
        names_add(&import->scratch, &header->placeholders, name.at, span_length(name));
        const char *copy = import_copy_name(import, value);
        if (import->scratch.failed || !VECTOR_PUSH(&import->scratch, header->values, copy)) {
            return FAIL_MEMORY(err);
        }
        TRY(next_value(lines, &line, err));
    }
    return MSSP_OK;
}

static mssp_status read_count(const line_reader *lines, span value, declared_count *out,
                              mssp_error *err) {
    span rest = value;
    out->line = lines->number;
    return span_take_count(&rest, &out->count) && span_is_empty(rest)
               ? MSSP_OK
               : FAIL_EXPECTED(err, "a count", value);
}

static mssp_status read_field(line_reader *lines, model_import *import, drn_header *header,
                              int field, span value, mssp_error *err) {
    span_trim(&value);
    bool is_below = span_is_empty(value);
    TRY(is_below ? next_value(lines, &value, err) : MSSP_OK);
    switch (field) {
    case TYPE:
        return import_type(value, &header->is_chain, err);
    case VALUE_TYPE:
        return check_value_type(value, err);
    case PARAMETERS:
        return span_is_empty(value) ? MSSP_OK : FAIL_KIND(err, KIND_PARAMETRIC);
    case PLACEHOLDERS:
        return read_placeholders(lines, import, header, value, err);
    case REWARDS:
        header->reward_names =
            import_copy_name(import, is_below ? lines_untrim(lines, value) : value);
        return header->reward_names ? MSSP_OK : FAIL_MEMORY(err);
    case STATES:
        TRY(read_count(lines, value, &header->states, err));
        return import_set_states(import, header->states.count, err);
    default:
        return read_count(lines, value, &header->choices, err);
    }
}

static mssp_status refuse_field(span line, bool is_first, mssp_error *err) {
    return FAIL_EXPECTED(err,
                         is_first
                             ? "a DRN field such as @type (name a PRISM-language model *.prism)"
                             : "a DRN field such as @nr_states or @model",
                         line);
}

mssp_status drn_read_header(line_reader *lines, model_import *import, drn_header *out,
                            mssp_error *err) {
    for (unsigned seen = 0;;) {
        span line;
        TRY(peek_past_comments(lines, &line, err));
        TRY(lines_next(lines, &line, err));
        span value = line, name = span_take_field(&value, ':');
        int field = 0;
        while (field < FIELDS && !span_is(name, FIELD_NAMES[field])) {
            field++;
        }
        if (field == FIELDS) {
            return refuse_field(line, seen == 0, err);
        }
        if (field == MODEL) {
            return seen & 1U << TYPE && seen & 1U << STATES
                       ? MSSP_OK
                       : FAIL(err, MSSP_ERR_INPUT, "expected @type and @nr_states before @model");
        }
        if (seen & 1U << field) {
            return FAIL(err, MSSP_ERR_INPUT, "the field %s is given twice", FIELD_NAMES[field]);
        }
        seen |= 1U << field;
        TRY(read_field(lines, import, out, field, value, err));
    }
}
