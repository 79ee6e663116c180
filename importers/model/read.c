/* Recognises a model's format by its content, and adds the files that lie beside it. */
#include <mssp/files.h>

#include "drn/drn.h"
#include "explicit/explicit.h"
#include "model/family.h"
#include "umb/umb.h"

typedef struct {
    model_import import;
    bool has_family; /* only explicit files keep their other parts beside them */
} reading;

static mssp_status parse_any_format(line_reader *lines, void *context, mssp_error *err) {
    reading *file = context;
    if (lines->input->is_bundle) {
        return umb_parse(lines->input, &file->import, err);
    }
    span first;
    TRY(lines_peek(lines, &first, err));
    if (span_is_empty(first)) {
        return FAIL(err, MSSP_ERR_INPUT, "expected a model, but the file is empty");
    }
    if (span_starts_with(first, "@") || span_starts_with(first, "//")) {
        return drn_parse(lines, &file->import, err);
    }
    file->has_family = true;
    return explicit_parse(lines, &file->import, err);
}

static bool has_reward_files(const char *path) {
    /* PRISM numbers the files if the model has several reward structures. */
    static const char *const extensions[] = {".srew", ".trew",      "1.srew",    "1.trew",
                                             ".rew",  ".state.rew", ".trans.rew"};
    char found[PATH_MAX];
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        if (family_find(path, extensions[i], found)) {
            return true;
        }
    }
    return false;
}

static mssp_status read_family(const char *path, model_import *import, mssp_error *err) {
    char found[PATH_MAX];
    if (!import->skips_labels && !import->has_labels && family_find(path, ".lab", found)) {
        TRY(lines_parse_file(found, explicit_parse_label_file, import, err));
    }
    if (!import->has_variables && family_find(path, ".sta", found)) {
        TRY(lines_parse_file(found, explicit_parse_valuation_file, import, err));
    }
    import->has_rewards = import->has_rewards || has_reward_files(path);
    return MSSP_OK;
}

static mssp_status read_parts(const char *path, const char *labels_path, reading *file,
                              mssp_model **out, mssp_error *err) {
    model_import *import = &file->import;
    TRY(lines_parse_file(path, parse_any_format, file, err));
    if (labels_path) {
        TRY(lines_parse_file(labels_path, explicit_parse_label_file, import, err));
    }
    if (file->has_family && strcmp(path, "-") != 0) {
        TRY(read_family(path, import, err));
    }
    mssp_status status = explicit_mark_initial(import, err);
    if (status != MSSP_OK) {
        error_prefix(err, "%s: ", source_name(path));
        return status;
    }
    TRY(import_add_notes(import, err));
    return mssp_builder_finish(import->builder, out, err);
}

mssp_status mssp_model_read(const char *path, const char *labels_path, mssp_model **out,
                            mssp_error *err) {
    *out = NULL;
    reading file = {.import.skips_labels = labels_path != NULL};
    TRY(mssp_builder_new(&file.import.builder, err));
    mssp_status status = read_parts(path, labels_path, &file, out, err);
    mssp_builder_free(file.import.builder);
    pool_release(&file.import.scratch);
    return status;
}
