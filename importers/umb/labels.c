/* Labels are bit sets, and the initial states have one of their own. */
#include <stdio.h>

#include "umb/umb.h"

/* A missing file is an empty set. */
static mssp_status read_label(umb_file *umb, const char *name, const char *path, mssp_error *err) {
    uint32_t states = umb->import->states, label = 0;
    umb_member *bits = NULL;
    TRY(members_find_sized(&umb->members, path, ((uint64_t)states + 63) / 64 * 8, &bits, err));
    TRY(mssp_builder_add_label(umb->import->builder, name, &label, err));
    for (uint32_t first = 0; bits && first < states; first += 64) {
        for (uint64_t word = member_take_number(bits, 8); word; word &= word - 1) {
            uint32_t state = first + (uint32_t)__builtin_ctzll(word);
            TRY(mssp_builder_mark(umb->import->builder, label, state, err));
        }
    }
    return MSSP_OK;
}

static mssp_status read_proposition(umb_file *umb, const char *id, const json_t *description,
                                    mssp_error *err) {
    const char *alias = json_string_value(json_object_get(description, "alias"));
    const char *name = alias ? alias : id;
    char path[LONGEST_MEMBER_PATH];
    uint32_t count = 0;
    if (snprintf(path, sizeof path, "annotations/aps/%s/states/values.bin", id) >=
        LONGEST_MEMBER_PATH) {
        return FAIL(err, MSSP_ERR_INPUT, "index.json: the identifier of a label is too long");
    }
    if (strcmp(name, "init") != 0 && import_label_states(umb->import, name, &count)) {
        return FAIL(err, MSSP_ERR_INPUT, "the label \"%s\" is declared twice", name);
    }
    if (!members_find(&umb->members, path)) {
        char note[MSSP_MESSAGE_SIZE];
        snprintf(note, sizeof note,
                 "warning: the archive has no %.200s, so that label holds nowhere", path);
        TRY(mssp_builder_add_note(umb->import->builder, note, err));
    }
    return read_label(umb, name, path, err);
}

mssp_status umb_read_labels(umb_file *umb, mssp_error *err) {
    if (umb->initial_states > 0 && !members_find(&umb->members, "state-is-initial.bin")) {
        return FAIL_MISSING(err, "state-is-initial.bin");
    }
    TRY(read_label(umb, "init", "state-is-initial.bin", err));
    json_t *propositions = json_object_get(json_object_get(umb->index, "annotations"), "aps");
    const char *id = NULL;
    json_t *description = NULL;
    json_object_foreach(propositions, id, description) {
        TRY(read_proposition(umb, id, description, err));
    }
    return MSSP_OK;
}
