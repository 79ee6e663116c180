/* PRISM's .lab: a line of declarations, 0="init" 1="goal", then "STATE: LABEL LABEL ...". */
#include <inttypes.h>

#include "explicit/parts.h"
#include "support/sort.h"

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
static mssp_status declare_label(model_import *import, span *line, uint32_t expected,
                                 mssp_error *err) {
    span whole = *line;
    span name;
    uint64_t number = 0;
    if (!take_declaration(line, &number, &name)) {
        return FAIL_EXPECTED(err,
                             expected > 0 ? "a label such as 0=\"init\""
                                          : "a label such as 0=\"init\", or Storm's #DECLARATION",
                             whole);
    }
    if (number != expected) {
        return FAIL(err, MSSP_ERR_INPUT, "expected label number %" PRIu32 ", found %" PRIu64,
                    expected, number);
    }
    const char *text = import_copy_name(import, name);
    return text ? import_declare_label(import, text, expected, err) : FAIL_MEMORY(err);
}

static mssp_status mark_state(part_reader *part, span line, uint32_t labels, mssp_error *err) {
    uint32_t state = 0;
    TRY(part_take_state(part, &line, &state, err));
    do {
        span rest = line;
        uint64_t label = 0;
        if (!span_take_count(&line, &label) || label >= labels) {
            return FAIL_EXPECTED(err, "the number of a declared label", span_take_word(&rest));
        }
        TRY(mssp_builder_mark(part->import->builder, (uint32_t)label, state, err));
    } while (!span_is_empty(line));
    return MSSP_OK;
}

mssp_status parse_prism_labels(part_reader *part, mssp_error *err) {
    span line;
    part->import->has_labels = true;
    TRY(part_next_line(part, &line, err));
    uint32_t labels = 0;
    while (!span_is_empty(line)) {
        TRY(declare_label(part->import, &line, labels++, err));
    }
    while (labels > 0) {
        TRY(part_next_line(part, &line, err));
        if (span_is_empty(line)) {
            break;
        }
        TRY(mark_state(part, line, labels, err));
    }
    return MSSP_OK;
}

mssp_status explicit_mark_initial(model_import *import, mssp_error *err) {
    size_t count = sort_distinct(import->initial.at, import->initial.count);
    if (count == 0) {
        return MSSP_OK;
    }
    uint32_t labelled = 0, label = 0;
    const uint32_t *states = import_label_states(import, "init", &labelled);
    if (labelled > 0 &&
        (labelled != count || memcmp(states, import->initial.at, count * sizeof *states) != 0)) {
        return FAIL(err, MSSP_ERR_INPUT, "its initial states are not those labelled \"init\"");
    }
    TRY(mssp_builder_add_label(import->builder, "init", &label, err));
    for (size_t i = 0; i < count; i++) {
        TRY(import_check_state(import, import->initial.at[i], err));
        TRY(mssp_builder_mark(import->builder, label, import->initial.at[i], err));
    }
    return MSSP_OK;
}
