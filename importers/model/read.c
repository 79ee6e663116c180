/* Recognises a model's format by its content, and adds the files that lie beside it. */
#include <mssp/files.h>

#include "drn/drn.h"
#include "explicit/explicit.h"
#include "model/builder.h"
#include "model/family.h"
#include "umb/umb.h"

static mssp_status parse_any_format(line_reader *lines, void *context, mssp_error *err) {
    model_import *import = context;
    if (lines->input->is_bundle) {
        return umb_parse(lines->input, import, err);
    }
    span first;
    TRY(lines_peek(lines, &first, err));
    if (span_is_empty(first)) {
        return FAIL(err, MSSP_ERR_INPUT, "expected a model, but the file is empty");
    }
    if (span_starts_with(first, "@") || span_starts_with(first, "//")) {
        import->is_drn = true;
        return drn_parse(lines, import, err);
    }
    import->is_explicit = true;
    return explicit_parse(lines, import, err);
}

static mssp_status read_family(const char *path, model_import *import, mssp_error *err) {
    char found[PATH_MAX];
    if (!import->skips_labels && !import->has_labels && family_find(path, ".lab", found)) {
        TRY(lines_parse_file(found, explicit_parse_label_file, import, err));
    }
    if (!import->has_variables && family_find(path, ".sta", found)) {
        TRY(lines_parse_file(found, explicit_parse_valuation_file, import, err));
    }
    bool has_own_rewards = mssp_model_rewards(import->builder->model) > 0;
    return has_own_rewards ? MSSP_OK : explicit_read_reward_files(path, import, err);
}

static mssp_status read_parts(const char *path, const char *labels_path, model_import *import,
                              mssp_model **out, mssp_error *err) {
    TRY(lines_parse_file(path, parse_any_format, import, err));
    if (labels_path) {
        TRY(lines_parse_file(labels_path, explicit_parse_label_file, import, err));
    }
    if (import->is_explicit && strcmp(path, "-") != 0) {
        TRY(read_family(path, import, err));
    }
    mssp_status status = explicit_mark_initial(import, err);
    if (status == MSSP_OK) {
        status = variables_finish(&import->variables, import->builder, err);
    }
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
    model_import import = {.path = path, .skips_labels = labels_path != NULL};
    TRY(mssp_builder_new(&import.builder, err));
    mssp_status status = read_parts(path, labels_path, &import, out, err);
    mssp_builder_free(import.builder);
    pool_release(&import.variables.memory);
    pool_release(&import.scratch);
    return status;
}
