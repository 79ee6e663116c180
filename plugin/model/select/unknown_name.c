/* The error for a name that the model lacks, with the hints that fit its likely cause. */
#include <stdio.h>
#include <string.h>

#include "model/select/expression.h"

/* Characters for a list of names, so that the rest of the message still fits. */
enum { MAX_LISTING = 320 };

static void list_names(const name_table_t *names, char list[MAX_LISTING]) {
    size_t used = (size_t)snprintf(list, MAX_LISTING, "%s", names_count(names) ? "" : "none");
    for (uint32_t i = 0; i < names_count(names); i++) {
        const char *name = names_at(names, i), *comma = i > 0 ? ", " : "";
        if (used + strlen(name) + sizeof ", , and 4294967295 more" > MAX_LISTING) {
            snprintf(list + used, MAX_LISTING - used, "%sand %u more", comma,
                     names_count(names) - i);
            return;
        }
        used += (size_t)snprintf(list + used, MAX_LISTING - used, "%s%s", comma, name);
    }
}

/* Whether the text goes on to spell a variable such as robot-at.x, of which only a part was read.
 */
static bool needs_quotes(const mssp_model *model, const char *name, size_t length) {
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        const char *whole = mssp_model_variable_name(model, variable);
        if (strlen(whole) > length && strncmp(whole, name, strlen(whole)) == 0) {
            return true;
        }
    }
    return false;
}

mssp_status refuse_unknown_name(const mssp_model *model, const char *name, size_t length,
                                bool is_number, mssp_error *err) {
    int shown = (int)MIN(length, LONGEST_QUOTED_NAME);
    char note[MSSP_MESSAGE_SIZE], labels[MAX_LISTING], variables[MAX_LISTING];
    snprintf(note, sizeof note, LEFT_OUT_NOTE, shown, name);
    const char *for_label = is_number ? NULL : model->label_hint,
               *for_variable = model->variable_hint;
    if (names_find(&model->notes, note, strlen(note)) != NONE) {
        for_label = NULL;
        for_variable = note;
    } else if (needs_quotes(model, name, length)) {
        for_label = NULL;
        for_variable = "Put a name that is no identifier in double quotes.";
    }
    list_names(&model->label_names, labels);
    list_names(&model->variable_names, variables);
    return FAIL(err, MSSP_ERR_INPUT,
                "the model has no label or variable \"%.*s\". Labels: %s. Variables: %s.%s%s%s%s",
                shown, name, labels, variables, for_label ? " " : "", for_label ? for_label : "",
                for_variable ? " " : "", for_variable ? for_variable : "");
}
