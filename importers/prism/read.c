/* Puts a model together from a .tra file and the files beside it. */
#include "prism/family.h"
#include "prism/prism.h"
#include "support/error.h"

#include <mssp/files.h>

static mssp_status note_rewards(const char *path, mssp_builder *builder, mssp_error *err) {
    /* PRISM numbers the files if the model has several reward structures. */
    static const char *const extensions[] = {".srew", ".trew", "1.srew", "1.trew"};
    char found[PATH_MAX];
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        if (family_find(path, extensions[i], found)) {
            return mssp_builder_add_note(
                builder, "The reward files beside the model are ignored: every step costs 1.", err);
        }
    }
    return MSSP_OK;
}

static mssp_status read_family(const char *path, const char *labels_path, prism_import *import,
                               mssp_model **out, mssp_error *err) {
    char found[PATH_MAX];
    TRY(lines_parse_file(path, prism_parse_transitions, import, err));
    if (labels_path || family_find(path, ".lab", found)) {
        TRY(lines_parse_file(labels_path ? labels_path : found, prism_parse_labels, import, err));
    }
    if (family_find(path, ".sta", found)) {
        TRY(lines_parse_file(found, prism_parse_valuations, import, err));
    }
    TRY(note_rewards(path, import->builder, err));
    return mssp_builder_finish(import->builder, out, err);
}

mssp_status mssp_model_read(const char *path, const char *labels_path, mssp_model **out,
                            mssp_error *err) {
    *out = NULL;
    prism_import import = {0};
    TRY(mssp_builder_new(&import.builder, err));
    mssp_status status = read_family(path, labels_path, &import, out, err);
    mssp_builder_free(import.builder);
    pool_release(&import.scratch);
    return status;
}
