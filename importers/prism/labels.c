/* The .lab file: a line of declarations, 0="init" 1="goal", then "STATE: LABEL LABEL ...". */
#include "prism/prism.h"

#include "support/error.h"

#include <inttypes.h>

static bool take_declaration(span *line, uint64_t *number, span *name) {
    if (!span_take_digits(line, number) || !span_take_char(line, '=') ||
        !span_take_char(line, '"')) {
        return false;
    }
    const char *quote = memchr(line->at, '"', span_length(*line));
    if (!quote) {
        return false;
    }
    *name = (span){line->at, quote};
    line->at = quote + 1;
    return !span_is_empty(*name);
}

/* Labels are numbered alike in the file and in the builder, which has none yet. */
static mssp_status declare_label(prism_import *import, span *line, uint32_t expected,
                                 mssp_error *err) {
    span whole = *line;
    span name;
    uint64_t number = 0;
    if (!take_declaration(line, &number, &name)) {
        return FAIL_EXPECTED(err, "a label such as 0=\"init\"", whole);
    }
    if (number != expected) {
        return FAIL(err, MSSP_ERR_INPUT, "expected label number %" PRIu32 ", found %" PRIu64,
                    expected, number);
    }
    const char *text = prism_copy_name(import, name);
    if (!text) {
        return FAIL_MEMORY(err);
    }
    uint32_t label = 0;
    TRY(mssp_builder_add_label(import->builder, text, &label, err));
    if (label != expected) {
        return FAIL(err, MSSP_ERR_INPUT, "the label \"%s\" is declared twice", text);
    }
    return MSSP_OK;
}

static mssp_status mark_state(prism_import *import, span line, uint32_t labels, mssp_error *err) {
    uint32_t state = 0;
    TRY(prism_take_state(import, &line, &state, err));
    while (!span_is_empty(line)) {
        span rest = line;
        uint64_t label = 0;
        if (!span_take_count(&line, &label) || label >= labels) {
            return FAIL_EXPECTED(err, "the number of a declared label", span_take_word(&rest));
        }
        TRY(mssp_builder_mark(import->builder, (uint32_t)label, state, err));
    }
    return MSSP_OK;
}

mssp_status prism_parse_labels(line_reader *lines, void *context, mssp_error *err) {
    span line;
    TRY(lines_next_data(lines, &line, err));
    uint32_t labels = 0;
    while (!span_is_empty(line)) {
        TRY(declare_label(context, &line, labels++, err));
    }
    for (;;) {
        TRY(lines_next_data(lines, &line, err));
        if (span_is_empty(line)) {
            return MSSP_OK;
        }
        TRY(mark_state(context, line, labels, err));
    }
}
