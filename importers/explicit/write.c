/* Writes the dialect that every version of PRISM imports: no comments, and single spaces. */
#include <stdio.h>

#include "explicit/write_rewards.h"
#include "model/family.h"
#include "model/model.h"

enum { TRANSITIONS, LABELS, VALUATIONS, PARTS };

static mssp_status write_choice(output *file, model_export *job, uint32_t state, uint32_t choice,
                                mssp_error *err) {
    const uint32_t *successors = export_choice(job, state, choice);
    const char *action = export_action(&job->names, job->model, state, choice);
    bool is_chain = job->flags & MSSP_WRITE_CHAIN;
    for (uint32_t i = 0; i < job->branches; i++) {
        export_field(file, state, ' ');
        if (!is_chain) {
            export_field(file, choice, ' ');
        }
        export_field(file, successors[i], ' ');
        TRY(export_probability(job, file, i, err));
        if (*action && !is_chain) {
            output_char(file, ' ');
            output_text(file, action);
        }
        output_char(file, '\n');
    }
    return MSSP_OK;
}

static mssp_status write_transitions(output *file, model_export *job, mssp_error *err) {
    const mssp_model *model = job->model;
    export_field(file, mssp_model_states(model), ' ');
    if (!(job->flags & MSSP_WRITE_CHAIN)) {
        export_field(file, mssp_model_choices(model), ' ');
    }
    export_field(file, model->branches.first[model->choices], '\n');
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            TRY(write_choice(file, job, state, choice, err));
        }
    }
    return MSSP_OK;
}

static void write_state_labels(output *file, const mssp_model *model, uint32_t state) {
    bool any = false;
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        if (mssp_model_has_label(model, label, state)) {
            if (!any) {
                export_field(file, state, ':');
            }
            any = true;
            output_char(file, ' ');
            output_integer(file, label);
        }
    }
    output_text(file, any ? "\n" : "");
}

static void write_labels(output *file, const mssp_model *model, const char *const *names) {
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        output_text(file, label > 0 ? " " : "");
        export_field(file, label, '=');
        output_char(file, '"');
        output_text(file, names[label]);
        output_char(file, '"');
    }
    output_char(file, '\n');
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        write_state_labels(file, model, state);
    }
}

static void write_valuations(output *file, const mssp_model *model, const char *const *names) {
    uint32_t variables = mssp_model_variables(model);
    for (uint32_t variable = 0; variable < variables; variable++) {
        output_char(file, variable > 0 ? ',' : '(');
        output_text(file, names[variable]);
    }
    output_text(file, ")\n");
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        export_field(file, state, ':');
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
}

static mssp_status open_family(model_export *job, const char *stem, const bool wanted[PARTS],
                               output *files[PARTS], reward_files *rewards, mssp_error *err) {
    static const char *const extensions[PARTS] = {".tra", ".lab", ".sta"};
    size_t length = length_without_suffix(stem, strlen(stem), ".tra");
    if (length + sizeof ".tra" > PATH_MAX) {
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
    return reward_files_write(job, paths[TRANSITIONS], length, rewards, err);
}

static mssp_status write_family(model_export *job, const char *stem, output *files[PARTS],
                                reward_files *rewards, mssp_error *err) {
    const mssp_model *model = job->model;
    bool wanted[PARTS] = {true, true, mssp_model_variables(model) > 0};
    TRY(open_family(job, stem, wanted, files, rewards, err));
    TRY(write_transitions(files[TRANSITIONS], job, err));
    write_labels(files[LABELS], model, job->names.labels);
    if (wanted[VALUATIONS]) {
        write_valuations(files[VALUATIONS], model, job->names.variables);
    }

    for (size_t part = 0; part < PARTS; part++) {
        TRY(wanted[part] ? output_flush(files[part], err) : MSSP_OK);
    }
    for (size_t part = 0; part < PARTS; part++) {
        TRY(wanted[part] ? output_commit(files[part], err) : MSSP_OK);
    }
    for (size_t i = 0; i < rewards->files.count; i++) {
        TRY(output_commit(rewards->files.at[i], err));
    }
    return reward_files_remove_stale(rewards, err);
}

mssp_status mssp_model_write_prism(const mssp_model *model, const char *stem, unsigned flags,
                                   mssp_error *err) {
    model_export job;
    output *files[PARTS] = {0};
    reward_files rewards = {0};
    mssp_status status = export_begin(&job, model, EXPORT_PRISM, flags, err);
    status = status == MSSP_OK ? write_family(&job, stem, files, &rewards, err) : status;
    for (size_t i = 0; i < rewards.files.count; i++) {
        output_free(rewards.files.at[i]);
    }
    export_end(&job);
    for (size_t part = 0; part < PARTS; part++) {
        output_free(files[part]);
    }
    return status;
}
