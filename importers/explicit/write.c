/* Writes the dialect that every version of PRISM imports: no comments, and single spaces. */
#include <stdio.h>

#include "model/export.h"
#include "model/family.h"

enum { TRANSITIONS, LABELS, VALUATIONS, REWARDS, PARTS };

static void write_field(output *file, uint32_t number, char separator) {
    output_integer(file, number);
    output_char(file, separator);
}

static mssp_status write_choice(output *file, const mssp_model *model, uint32_t state,
                                uint32_t choice, unsigned flags, mssp_error *err) {
    mssp_row row = mssp_model_row(model, state, choice);
    const char *action = mssp_model_action(model, state, choice);
    for (uint32_t i = 0; i < row.count; i++) {
        write_field(file, state, ' ');
        if (!(flags & MSSP_WRITE_CHAIN)) {
            write_field(file, choice, ' ');
        }
        write_field(file, row.successors[i], ' ');
        export_weight(file, row.weights[i], mssp_model_fraction(model, state, choice, i), flags);
        if (*action && !(flags & MSSP_WRITE_CHAIN)) {
            output_char(file, ' ');
            TRY(export_name(file, "action", action, " ", err));
        }
        output_char(file, '\n');
    }
    return MSSP_OK;
}

static mssp_status write_transitions(output *file, const mssp_model *model, unsigned flags,
                                     mssp_error *err) {
    write_field(file, mssp_model_states(model), ' ');
    if (!(flags & MSSP_WRITE_CHAIN)) {
        write_field(file, mssp_model_choices(model), ' ');
    }
    write_field(file, mssp_model_transitions(model), '\n');
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            TRY(write_choice(file, model, state, choice, flags, err));
        }
    }
    return MSSP_OK;
}

static void write_state_labels(output *file, const mssp_model *model, uint32_t state) {
    bool any = false;
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        if (mssp_model_has_label(model, label, state)) {
            if (!any) {
                write_field(file, state, ':');
            }
            any = true;
            output_char(file, ' ');
            output_integer(file, label);
        }
    }
    output_text(file, any ? "\n" : "");
}

static mssp_status write_labels(output *file, const mssp_model *model, mssp_error *err) {
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        output_text(file, label > 0 ? " " : "");
        write_field(file, label, '=');
        output_char(file, '"');
        TRY(export_name(file, "label", mssp_model_label_name(model, label), "\"", err));
        output_char(file, '"');
    }
    output_char(file, '\n');
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        write_state_labels(file, model, state);
    }
    return MSSP_OK;
}

static mssp_status write_valuations(output *file, const mssp_model *model, mssp_error *err) {
    uint32_t variables = mssp_model_variables(model);
    for (uint32_t variable = 0; variable < variables; variable++) {
        output_char(file, variable > 0 ? ',' : '(');
        TRY(export_name(file, "variable", mssp_model_variable_name(model, variable), " ,", err));
    }
    output_text(file, ")\n");
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        write_field(file, state, ':');
        for (uint32_t variable = 0; variable < variables; variable++) {
            int64_t value = mssp_model_value(model, variable, state);
            output_char(file, variable > 0 ? ',' : '(');
            if (mssp_model_variable_is_boolean(model, variable)) {
                output_text(file, value ? "true" : "false");
            } else {
                output_integer(file, value);
            }
        }
        output_text(file, ")\n");
    }
    return MSSP_OK;
}

static void write_rewards(output *file, const mssp_model *model) {
    write_field(file, mssp_model_states(model), ' ');
    write_field(file, mssp_model_states(model), '\n');
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        write_field(file, state, ' ');
        output_text(file, "1\n");
    }
}

static mssp_status open_family(const char *stem, const bool wanted[PARTS], output *files[PARTS],
                               mssp_error *err) {
    static const char *const extensions[PARTS] = {".tra", ".lab", ".sta", ".srew"};
    size_t length = length_without_suffix(stem, strlen(stem), ".tra");
    if (length + sizeof ".srew" > PATH_MAX) {
        return FAIL(err, MSSP_ERR_IO, "the path is too long: %s", stem);
    }
    char paths[PARTS][PATH_MAX];
    for (size_t part = 0; part < PARTS; part++) {
        const char *extension =
            part == TRANSITIONS && stem[length] ? stem + length : extensions[part];
        snprintf(paths[part], PATH_MAX, "%.*s%s", (int)length, stem, extension);
        TRY(wanted[part] ? output_open(paths[part], &files[part], err) : MSSP_OK);
    }
    if (!wanted[VALUATIONS] && family_find(paths[TRANSITIONS], ".sta", paths[VALUATIONS])) {
        return FAIL(err, MSSP_ERR_IO,
                    "%s would be read as part of this model, which has no variables; remove it, or "
                    "choose another name",
                    paths[VALUATIONS]);
    }
    return MSSP_OK;
}

static mssp_status write_family(const mssp_model *model, const char *stem, unsigned flags,
                                output *files[PARTS], mssp_error *err) {
    bool wanted[PARTS] = {true, true, mssp_model_variables(model) > 0, flags & MSSP_WRITE_REWARDS};
    TRY(open_family(stem, wanted, files, err));
    TRY(write_transitions(files[TRANSITIONS], model, flags, err));
    TRY(write_labels(files[LABELS], model, err));
    TRY(wanted[VALUATIONS] ? write_valuations(files[VALUATIONS], model, err) : MSSP_OK);
    if (wanted[REWARDS]) {
        write_rewards(files[REWARDS], model);
    }
    for (size_t part = 0; part < PARTS; part++) {
        TRY(wanted[part] ? output_flush(files[part], err) : MSSP_OK);
    }
    for (size_t part = 0; part < PARTS; part++) {
        TRY(wanted[part] ? output_commit(files[part], err) : MSSP_OK);
    }
    return MSSP_OK;
}

mssp_status mssp_model_write_prism(const mssp_model *model, const char *stem, unsigned flags,
                                   mssp_error *err) {
    TRY(export_check_flags(model, flags, err));
    output *files[PARTS] = {0};
    mssp_status status = write_family(model, stem, flags, files, err);
    for (size_t part = 0; part < PARTS; part++) {
        output_free(files[part]);
    }
    return status;
}
