#include "io/output.h"
#include "model/export.h"

static void write_header(output *file, const model_export *job) {
    const mssp_model *model = job->model;
    output_text(file, job->flags & MSSP_WRITE_CHAIN ? "@type: DTMC" : "@type: MDP");
    output_text(file, "\n@parameters\n\n@reward_models\n");
    for (uint32_t reward = 0; reward < job->rewards; reward++) {
        output_text(file, reward > 0 ? " " : "");
        output_text(file, job->names.rewards[reward]);
    }
    output_text(file, "\n@nr_states\n");
    output_integer(file, mssp_model_states(model));
    output_text(file, "\n@nr_choices\n");
    output_integer(file, mssp_model_choices(model));
    output_text(file, "\n@model\n");
}

static void write_labels(output *file, const model_export *job, uint32_t state) {
    for (uint32_t label = 0; label < mssp_model_labels(job->model); label++) {
        if (mssp_model_has_label(job->model, label, state)) {
            const char *name = job->names.labels[label];
            const char *quote = strpbrk(name, " [!{") ? "\"" : "";
            output_char(file, ' ');
            output_text(file, quote);
            output_text(file, name);
            output_text(file, quote);
        }
    }
    output_char(file, '\n');
}

static void write_valuation(output *file, const model_export *job, uint32_t state) {
    uint32_t variables = mssp_model_variables(job->model);
    for (uint32_t variable = 0; variable < variables; variable++) {
        int64_t value = mssp_model_value(job->model, variable, state);
        bool is_boolean = mssp_model_variable_is_boolean(job->model, variable);
        output_text(file, variable > 0 ? "\t& " : "//[");
        output_text(file, is_boolean && !value ? "!" : "");
        output_text(file, job->names.variables[variable]);
        if (!is_boolean) {
            output_char(file, '=');
            output_integer(file, value);
        }
    }
    output_text(file, variables > 0 ? "]\n" : "");
}

static void write_state_rewards(output *file, const model_export *job, uint32_t state) {
    for (uint32_t reward = 0; reward < job->rewards; reward++) {
        output_text(file, reward > 0 ? ", " : " [");
        export_state_reward(job, file, reward, state);
    }
    output_text(file, job->rewards > 0 ? "]" : "");
}

static mssp_status write_choice_rewards(output *file, model_export *job, mssp_error *err) {
    uint32_t count = job->counts_steps ? 0 : job->rewards;
    for (uint32_t reward = 0; reward < count; reward++) {
        output_text(file, reward > 0 ? ", " : " [");
        TRY(export_choice_reward(job, file, reward, err));
    }
    output_text(file, count > 0 ? "]" : "");
    return MSSP_OK;
}

static mssp_status write_choice(output *file, model_export *job, uint32_t state, uint32_t choice,
                                mssp_error *err) {
    const char *action = export_action(&job->names, job->model, state, choice);
    output_text(file, "\taction ");
    output_text(file, *action ? action : "__NOLABEL__");
    const uint32_t *successors = export_choice(job, state, choice);
    TRY(write_choice_rewards(file, job, err));
    output_char(file, '\n');
    for (uint32_t i = 0; i < job->branches; i++) {
        output_text(file, "\t\t");
        output_integer(file, successors[i]);
        output_text(file, " : ");
        TRY(export_probability(job, file, i, err));
        output_char(file, '\n');
    }
    return MSSP_OK;
}

static mssp_status write_model(output *file, model_export *job, mssp_error *err) {
    write_header(file, job);
    for (uint32_t state = 0; state < mssp_model_states(job->model); state++) {
        output_text(file, "state ");
        output_integer(file, state);
        write_state_rewards(file, job, state);
        write_labels(file, job, state);
        write_valuation(file, job, state);
        for (uint32_t choice = 0; choice < mssp_model_choice_count(job->model, state); choice++) {
            TRY(write_choice(file, job, state, choice, err));
        }
    }
    return output_commit(file, err);
}

mssp_status mssp_model_write_drn(const mssp_model *model, const char *path, unsigned flags,
                                 mssp_error *err) {
    model_export job;
    output *file = NULL;
    mssp_status status = export_begin(&job, model, EXPORT_DRN, flags, err);
    status = status == MSSP_OK ? output_open(path, &file, err) : status;
    status = status == MSSP_OK ? write_model(file, &job, err) : status;
    output_free(file);
    export_end(&job);
    return status;
}
