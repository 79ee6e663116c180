/* "state ID [REWARDS] LABEL...", then for each choice "action NAME [REWARDS]" and lines of
 * "SUCCESSOR : PROBABILITY". The builder takes labels last, so they wait here. */
#include <inttypes.h>

#include "drn/drn.h"

typedef struct {
    uint32_t label, state;
} mark;

typedef struct {
    line_reader *lines;
    model_import *import;
    drn_header header;
    uint64_t states, choices, choices_here; /* so far */
    uint64_t choice_line;                   /* 0 unless a choice is open */
    name_table_t labels;
    VECTOR(mark) marks;
    drn_positions positions;
    drn_rewards rewards;
} drn_parser;

static mssp_status close_choice(drn_parser *drn, mssp_error *err) {
    mssp_status status =
        drn->choice_line ? mssp_builder_end_choice(drn->import->builder, err) : MSSP_OK;
    if (status != MSSP_OK) {
        drn->lines->number = drn->choice_line;
    }
    drn->choice_line = 0;
    return status;
}

/* Rewards may be intervals, which nest and may have round ends. */
static mssp_status read_rewards(drn_parser *drn, span *line, uint32_t choice, mssp_error *err) {
    int depth = 0;
    for (const char *at = line->at; at < line->end; at++) {
        depth += (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
        if (depth == 0) {
            span text = {line->at + 1, at};
            line->at = at + 1;
            drn_vector vector = {.state = (uint32_t)drn->states - 1, .choice = choice};
            return drn_hold_rewards(drn->import, &drn->rewards, vector, text, err);
        }
    }
    return FAIL_EXPECTED(err, "rewards that end with ]", *line);
}

static mssp_status read_label(drn_parser *drn, span *line, mssp_error *err) {
    span whole = *line, name;
    if (span_take_char(line, '"')) {
        name = (span){line->at, memchr(line->at, '"', span_length(*line))};
        if (!name.end || span_is_empty(name)) {
            return FAIL_EXPECTED(err, "a label between two quotes", whole);
        }
        line->at = name.end + 1;
    } else {
        name = span_take_word(line);
    }
    pool_t *owner = &drn->import->scratch;
    mark next = {names_add(owner, &drn->labels, name.at, span_length(name)),
                 (uint32_t)drn->states - 1};
    return next.label != NONE && VECTOR_PUSH(owner, drn->marks, next) ? MSSP_OK : FAIL_MEMORY(err);
}

static mssp_status read_state(drn_parser *drn, span line, mssp_error *err) {
    TRY(close_choice(drn, err));
    uint64_t state = 0;
    if (!span_take_count(&line, &state)) {
        return FAIL_EXPECTED(err, "the number of the state", line);
    }
    if (state != drn->states++) {
        return FAIL(err, MSSP_ERR_INPUT, "expected state %" PRIu64 ", found state %" PRIu64,
                    drn->states - 1, state);
    }
    TRY(import_check_state(drn->import, state, err));
    drn->choices_here = 0;
    for (span_skip_blanks(&line); !span_is_empty(line); span_skip_blanks(&line)) {
        TRY(*line.at == '[' ? read_rewards(drn, &line, NONE, err) : read_label(drn, &line, err));
    }
    return MSSP_OK;
}

/* Without names, Storm writes a choice's position. */
static bool is_unnamed(span name, uint64_t position) {
    uint64_t number = 0;
    return span_is(name, "__NOLABEL__") || (span_take_count(&name, &number) && number == position);
}

static mssp_status read_action(drn_parser *drn, span line, mssp_error *err) {
    TRY(close_choice(drn, err));
    if (drn->states == 0) {
        return FAIL(err, MSSP_ERR_INPUT, "expected a state before the first action");
    }
    if (drn->header.is_chain && drn->choices_here > 0) {
        return FAIL(err, MSSP_ERR_INPUT, "a state of a DTMC cannot have a second action");
    }
    span name = span_take_word(&line);
    span_skip_blanks(&line);
    TRY(span_starts_with(line, "[") ? read_rewards(drn, &line, (uint32_t)drn->choices_here, err)
                                    : MSSP_OK);
    if (!span_is_empty(line) || span_is_empty(name)) {
        return FAIL_EXPECTED(err, "one name for the action, and perhaps [REWARDS]", line);
    }
    size_t length = is_unnamed(name, drn->choices_here++) ? 0 : span_length(name);
    drn->choices++;
    drn->choice_line = drn->lines->number;
    return mssp_builder_begin_choice(drn->import->builder, (uint32_t)drn->states - 1, name.at,
                                     length, err);
}

mssp_status drn_resolve_value(const drn_header *header, span *value, mssp_error *err) {
    if (*value->at == '$') {
        uint32_t number = names_find(&header->placeholders, value->at, span_length(*value));
        if (number == NONE) {
            return FAIL_EXPECTED(err, "a declared placeholder", *value);
        }
        *value = span_of(header->values.at[number]);
    }
    bool is_bracketed = *value->at == '[' || *value->at == '(';
    return is_bracketed && span_contains(*value, ',') ? FAIL_KIND(err, KIND_INTERVAL) : MSSP_OK;
}

static mssp_status read_transition(drn_parser *drn, span line, mssp_error *err) {
    span value = line;
    uint64_t successor = 0;
    if (!span_take_digits(&value, &successor) || !span_take_char(&value, ':') ||
        span_is_empty(value)) {
        return FAIL_EXPECTED(err, "a state, an action, or SUCCESSOR : PROBABILITY", line);
    }
    if (!drn->choice_line) {
        return FAIL_EXPECTED(err, "an action before its transitions", line);
    }
    span_skip_blanks(&value);
    TRY(import_check_state(drn->import, successor, err));
    TRY(drn_resolve_value(&drn->header, &value, err));
    return mssp_builder_add_edge_text(drn->import->builder, (uint32_t)successor, value.at,
                                      span_length(value), err);
}

static mssp_status read_line(drn_parser *drn, span line, mssp_error *err) {
    if (*line.at >= '0' && *line.at <= '9') {
        return read_transition(drn, line, err);
    }
    if (span_starts_with(line, "//")) {
        line.at += 2;
        if (drn->states > 0 && drn->choices_here == 0 && span_starts_with(line, "[")) {
            drn_read_valuation(&drn->import->variables, &drn->positions, (uint32_t)drn->states - 1,
                               line);
        }
        return drn->import->variables.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
    }
    span rest = line, keyword = span_take_word(&rest);
    return span_is(keyword, "action")  ? read_action(drn, rest, err)
           : span_is(keyword, "state") ? read_state(drn, rest, err)
                                       : read_transition(drn, line, err);
}

static mssp_status check_declared(drn_parser *drn, const char *what, declared_count declared,
                                  uint64_t seen, mssp_error *err) {
    drn->lines->number = declared.line;
    return declared.line ? import_check_count(what, declared.count, seen, err) : MSSP_OK;
}

static mssp_status add_labels(const drn_parser *drn, mssp_error *err) {
    for (uint32_t label = 0; label < names_count(&drn->labels); label++) {
        TRY(import_declare_label(drn->import, names_at(&drn->labels, label), label, err));
    }
    for (size_t i = 0; i < drn->marks.count; i++) {
        mark next = drn->marks.at[i];
        TRY(mssp_builder_mark(drn->import->builder, next.label, next.state, err));
    }
    return MSSP_OK;
}

/* The counts come before the last choice's sum, as they explain a truncated file better. */
static mssp_status finish(drn_parser *drn, mssp_error *err) {
    model_import *import = drn->import;
    TRY(check_declared(drn, "states", drn->header.states, drn->states, err));
    TRY(check_declared(drn, "choices", drn->header.choices, drn->choices, err));
    TRY(close_choice(drn, err));
    drn->lines->number = 0;
    TRY(mssp_builder_end_states(import->builder, import->states, err));
    TRY(drn_add_rewards(import, &drn->header, &drn->rewards, err));
    return import->skips_labels ? MSSP_OK : add_labels(drn, err);
}

static mssp_status read_file(drn_parser *drn, mssp_error *err) {
    span first;
    TRY(lines_peek(drn->lines, &first, err));
    drn->import->is_from_storm = !span_is_any_case(first, "// exported by prism");
    TRY(drn_read_header(drn->lines, drn->import, &drn->header, err));
    TRY(import_check_limit("choices", drn->header.choices.count, err));
    for (;;) {
        span line;
        TRY(lines_next(drn->lines, &line, err));
        if (span_is_empty(line)) {
            return finish(drn, err);
        }
        TRY(read_line(drn, line, err));
    }
}

mssp_status drn_parse(line_reader *lines, model_import *import, mssp_error *err) {
    drn_parser drn = {.lines = lines, .import = import};
    return read_file(&drn, err);
}
