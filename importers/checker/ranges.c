#include "checker/ranges.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/lines.h"
#include "io/output.h"
#include "support/error.h"

enum { LABEL_SIZE = 32 };

typedef struct {
    const mssp_model *model;
    output *file;
} probe_writer;

typedef struct {
    int64_t least, most;
} extent;

static extent extent_of(const mssp_model *model, uint32_t variable) {
    extent seen = {INT64_MAX, INT64_MIN};
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        int64_t value = mssp_model_value(model, variable, state);
        seen.least = value < seen.least ? value : seen.least;
        seen.most = value > seen.most ? value : seen.most;
    }
    return seen;
}

static const char *label_of(uint32_t variable, char label[LABEL_SIZE]) {
    snprintf(label, LABEL_SIZE, "outside%u", variable);
    return label;
}

static void write_span(output *file, span text) {
    for (; !span_is_empty(text); text.at++) {
        output_char(file, *text.at);
    }
}

/* `range` is "LOW..HIGH". */
static void write_label(const probe_writer *probe, uint32_t variable, span range) {
    span high = range;
    while (!span_is_empty(high) && !span_starts_with(high, "..")) {
        high.at++;
    }
    span low = {range.at, high.at};
    high.at += span_is_empty(high) ? 0 : strlen("..");
    extent seen = extent_of(probe->model, variable);
    char label[LABEL_SIZE];
    output_text(probe->file, "label \"");
    output_text(probe->file, label_of(variable, label));
    output_text(probe->file, "\" = (");
    write_span(probe->file, low);
    output_text(probe->file, ") > ");
    output_integer(probe->file, seen.least);
    output_text(probe->file, " | (");
    write_span(probe->file, high);
    output_text(probe->file, ") < ");
    output_integer(probe->file, seen.most);
    output_text(probe->file, ";\n");
}

/* The listing has each declaration on a line: "const ...;" or "[global] NAME : [RANGE] ...;". */
static void translate_line(const probe_writer *probe, span line) {
    span rest = line, name = span_take_word(&rest);
    if (span_is(name, "const")) {
        write_span(probe->file, line);
        output_char(probe->file, '\n');
        return;
    }
    name = span_is(name, "global") ? span_take_word(&rest) : name;
    if (!span_take_char(&rest, ':') || !span_take_char(&rest, '[')) {
        return;
    }
    for (uint32_t variable = 0; variable < mssp_model_variables(probe->model); variable++) {
        if (span_is(name, mssp_model_variable_name(probe->model, variable))) {
            write_label(probe, variable, span_take_field(&rest, ']'));
        }
    }
}

static mssp_status translate(line_reader *lines, void *context, mssp_error *err) {
    const probe_writer *probe = context;
    output_text(probe->file, "dtmc\nmodule mssp_probe\nmssp_probe_state : bool;\n"
                             "[] true -> true;\nendmodule\n");
    for (;;) {
        span line;
        TRY(lines_next(lines, &line, err));
        if (span_is_empty(line)) {
            return output_commit(probe->file, err);
        }
        translate_line(probe, line);
    }
}

mssp_status ranges_write_probe(const mssp_model *model, const char *listing, const char *path,
                               mssp_error *err) {
    probe_writer probe = {.model = model};
    TRY(output_open(path, &probe.file, err));
    mssp_status status = lines_parse_file(listing, translate, &probe, err);
    output_free(probe.file);
    return status;
}

mssp_status ranges_check(const mssp_model *model, const mssp_model *probe, mssp_error *err) {
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        char name[LABEL_SIZE];
        uint32_t label = 0;
        if (mssp_model_find_label(probe, label_of(variable, name), &label) &&
            mssp_model_has_label(probe, label, 0)) {
            extent seen = extent_of(model, variable);
            return FAIL(err, MSSP_ERR_INPUT,
                        "an update takes the variable %s out of its range: it has values from "
                        "%" PRId64 " to %" PRId64,
                        mssp_model_variable_name(model, variable), seen.least, seen.most);
        }
    }
    return MSSP_OK;
}
