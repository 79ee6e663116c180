/* Storm's .lab: "#DECLARATION", names, "#END", then "STATE NAME NAME ..." by ascending state. */
#include <inttypes.h>

#include "explicit/parts.h"
#include "support/names.h"

static mssp_status declare(model_import *import, name_table_t *names, span name, mssp_error *err) {
    uint32_t expected = names_count(names);
    uint32_t number = names_add(&import->scratch, names, name.at, span_length(name));
    return number == NONE ? FAIL_MEMORY(err)
                          : import_declare_label(import, names_at(names, number), expected, err);
}

static mssp_status read_declarations(line_reader *lines, model_import *import, name_table_t *names,
                                     mssp_error *err) {
    span line;
    TRY(lines_next(lines, &line, err));
    span_take_word(&line);
    for (;;) {
        TRY(span_is_empty(line) ? lines_next(lines, &line, err) : MSSP_OK);
        span word = span_take_word(&line);
        if (span_is(word, "#END")) {
            return span_is_empty(line) ? MSSP_OK : FAIL_EXPECTED(err, "nothing after #END", line);
        }
        if (span_is_empty(word) || *word.at == '#' ||
            names_find(names, word.at, span_length(word)) != NONE) {
            return FAIL_EXPECTED(err, "a new label or #END", word);
        }
        TRY(declare(import, names, word, err));
    }
}

static mssp_status mark_state(model_import *import, const name_table_t *names, span line,
                              uint64_t *least_state, mssp_error *err) {
    uint64_t state = 0;
    if (!span_take_count(&line, &state)) {
        return FAIL_EXPECTED(err, "a state and its labels", line);
    }
    TRY(import_check_state(import, state, err));
    if (state < *least_state) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected each state once and in order, found %" PRIu64 " after %" PRIu64,
                    state, *least_state - 1);
    }
    *least_state = state + 1;
    while (!span_is_empty(line)) {
        span name = span_take_word(&line);
        uint32_t label = names_find(names, name.at, span_length(name));
        if (label == NONE) {
            return FAIL_EXPECTED(err, "a declared label", name);
        }
        TRY(mssp_builder_mark(import->builder, label, (uint32_t)state, err));
    }
    return MSSP_OK;
}

mssp_status parse_storm_labels(line_reader *lines, model_import *import, mssp_error *err) {
    name_table_t names = {0};
    import->has_labels = true;
    TRY(read_declarations(lines, import, &names, err));
    for (uint64_t least_state = 0;;) {
        span line;
        TRY(lines_next(lines, &line, err));
        if (span_is_empty(line)) {
            return MSSP_OK;
        }
        TRY(mark_state(import, &names, line, &least_state, err));
    }
}
