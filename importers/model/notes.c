/* What a user should know about a model that was read. */
#include "model/builder.h"
#include "model/rewards.h"

/* Good enough to tell UTF-8 from a code page. */
static bool is_utf8(const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int following = *at < 0x80                 ? 0
                        : *at < 0xc2 || *at > 0xf4 ? -1
                                                   : 1 + (*at >= 0xe0) + (*at >= 0xf0);
        for (at++; following > 0 && (*at & 0xc0) == 0x80; at++) {
            following--;
        }
        if (following != 0) {
            return false;
        }
    }
    return true;
}

static bool has_only_utf8(const name_table_t *names) {
    for (uint32_t i = 0; i < names_count(names); i++) {
        if (!is_utf8(names_at(names, i))) {
            return false;
        }
    }
    return true;
}

/* What to try if the user names a label, a variable or a reward that the model lacks. */
static void choose_hints(const model_import *import) {
    mssp_model *model = import->builder->model;
    model->has_shuffled_rewards = import->is_from_storm;
    model->label_hint = import->is_from_storm && !import->skips_labels
                            ? "Storm exports all labels only with --buildfull."
                            : NULL;
    model->reward_hint =
        import->is_explicit     ? "Rewards come from .srew and .trew files beside the .tra, which "
                                  "PRISM writes with -exportmodel NAME.all."
        : import->is_from_storm ? "Storm exports all rewards only with --buildfull."
                                : "PRISM exports the rewards that the model declares, unless it is "
                                  "given rewards=false.";
    if (names_count(&import->variables.names) > 0 || import->has_variables) {
        return;
    }
    model->variable_hint =
        import->is_from_storm ? "Storm exports variables only with --buildstateval."
        : import->is_explicit ? "Variables come from a .sta file beside the .tra."
                              : "The file has no variables; PRISM's .tra with a .sta does.";
}

mssp_status import_add_notes(model_import *import, mssp_error *err) {
    choose_hints(import);
    const mssp_model *model = import->builder->model;
    uint32_t unexplored = 0;
    import_label_states(import, "unexplored", &unexplored);
    const struct {
        bool applies;
        const char *text;
    } notes[] = {
        {unexplored > 0, "warning: some states are labelled \"unexplored\", so the export was cut "
                         "short and its values are not the full model's"},
        {!has_only_utf8(&model->label_names) || !has_only_utf8(&model->action_names) ||
             !has_only_utf8(&model->variable_names),
         "warning: some names are not in UTF-8, and will not match what you type. "
         "Save the files as UTF-8"},
        {import->may_be_cut, "warning: the last row has no line end, so its last state may have "
                             "lost digits. Check that the file is whole"},
        {import->has_labels && mssp_model_labels(model) == 0, "The label file declares no labels."},
    };
    for (size_t i = 0; i < sizeof notes / sizeof *notes; i++) {
        TRY(notes[i].applies ? mssp_builder_add_note(import->builder, notes[i].text, err)
                             : MSSP_OK);
    }
    return import_note_rewards(import, err);
}
