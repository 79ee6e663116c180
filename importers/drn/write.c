#include "io/output.h"
#include "model/export.h"

static void write_header(output *file, const mssp_model *model, unsigned flags) {
    output_text(file, flags & MSSP_WRITE_CHAIN ? "@type: DTMC" : "@type: MDP");
    output_text(file, "\n@parameters\n\n@reward_models\n");
    output_text(file, flags & MSSP_WRITE_REWARDS ? "steps\n@nr_states\n" : "\n@nr_states\n");
    output_integer(file, mssp_model_states(model));
    output_text(file, "\n@nr_choices\n");
    output_integer(file, mssp_model_choices(model));
    output_text(file, "\n@model\n");
}

static mssp_status write_labels(output *file, const mssp_model *model, uint32_t state,
                                mssp_error *err) {
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        if (mssp_model_has_label(model, label, state)) {
            const char *name = mssp_model_label_name(model, label);
            const char *quote = strpbrk(name, " [!{") ? "\"" : "";
            output_char(file, ' ');
            output_text(file, quote);
            TRY(export_name(file, "label", name, "\"", err));
            output_text(file, quote);
        }
    }
    output_char(file, '\n');
    return MSSP_OK;
}

static mssp_status write_valuation(output *file, const mssp_model *model, uint32_t state,
                                   mssp_error *err) {
    uint32_t variables = mssp_model_variables(model);
    for (uint32_t variable = 0; variable < variables; variable++) {
        int64_t value = mssp_model_value(model, variable, state);
        bool is_boolean = mssp_model_variable_is_boolean(model, variable);
        output_text(file, variable > 0 ? "\t& " : "//[");
        output_text(file, is_boolean && !value ? "!" : "");
        TRY(export_name(file, "variable", mssp_model_variable_name(model, variable), " &=!", err));
        if (!is_boolean) {
            output_char(file, '=');
            output_integer(file, value);
        }
    }
    output_text(file, variables > 0 ? "]\n" : "");
    return MSSP_OK;
}

static mssp_status write_choice(output *file, const mssp_model *model, uint32_t state,
                                uint32_t choice, unsigned flags, mssp_error *err) {
    const char *action = mssp_model_action(model, state, choice);
    output_text(file, "\taction ");
    TRY(export_name(file, "action", *action ? action : "__NOLABEL__", " ", err));
    output_char(file, '\n');
    mssp_row row = mssp_model_row(model, state, choice);
    for (uint32_t i = 0; i < row.count; i++) {
        output_text(file, "\t\t");
        output_integer(file, row.successors[i]);
        output_text(file, " : ");
        export_weight(file, row.weights[i], mssp_model_fraction(model, state, choice, i), flags);
        output_char(file, '\n');
    }
    return MSSP_OK;
}

static mssp_status write_model(output *file, const mssp_model *model, unsigned flags,
                               mssp_error *err) {
    write_header(file, model, flags);
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        output_text(file, "state ");
        output_integer(file, state);
        output_text(file, flags & MSSP_WRITE_REWARDS ? " [1]" : "");
        TRY(write_labels(file, model, state, err));
        TRY(write_valuation(file, model, state, err));
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            TRY(write_choice(file, model, state, choice, flags, err));
        }
    }
    return output_commit(file, err);
}

mssp_status mssp_model_write_drn(const mssp_model *model, const char *path, unsigned flags,
                                 mssp_error *err) {
    output *file = NULL;
    TRY(export_check_flags(model, flags, err));
    TRY(output_open(path, &file, err));
    mssp_status status = write_model(file, model, flags, err);
    output_free(file);
    return status;
}
