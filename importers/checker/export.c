/* Has the user's PRISM or Storm export a model into a temporary folder, and reads that. */
#include <errno.h>
#include <mssp/checker.h>
#include <mssp/files.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "checker/job.h"
#include "checker/ranges.h"
#include "model/family.h"
#include "model/import.h"
#include "model/model.h"

static const char *checker_name(const job *run) {
    return run->by_prism ? "prism" : "storm";
}

static mssp_status refuse_without_checker(const job *run, mssp_error *err) {
    bool prism = !run->is_jani && run->request->checker != MSSP_CHECKER_STORM;
    bool storm = run->request->checker != MSSP_CHECKER_PRISM;
    return FAIL(
        err, MSSP_ERR_IO,
        "this model needs %s to build it, and none is on the PATH. Install one, or export the "
        "model elsewhere and give mssp the result:%s%s",
        !prism   ? "storm"
        : !storm ? "prism"
                 : "prism or storm",
        prism ? "\n  prism MODEL -exportmodel model.tra,lab,sta" : "",
        !storm         ? ""
        : run->is_jani ? "\n  storm --jani MODEL --buildfull --buildstateval --explchecks "
                         "--exportbuild model.drn"
                       : "\n  storm --prism MODEL --buildfull --buildchoicelab --buildstateval "
                         "--explchecks --exportbuild model.drn");
}

static bool has_all_files(const job *run) {
    return run->by_prism ? access(run->tra, F_OK) == 0 && access(run->lab, F_OK) == 0 &&
                               access(run->sta, F_OK) == 0
                         : access(run->drn, F_OK) == 0;
}

/* PRISM exits with 0 after an error in an export. Its releases do not write the model's type into
 * the files, where a CTMC whose rates sum to 1 would pass for a DTMC. */
static mssp_status check_outcome(const job *run, mssp_error *err) {
    if (run->end == PROCESS_NOT_FOUND) {
        return refuse_without_checker(run, err);
    }
    bool is_chain = false;
    TRY(*run->log.type ? import_type(span_of(run->log.type), &is_chain, err) : MSSP_OK);
    if (run->log.skips_exports) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "an exact model needs PRISM 4.9 or later, and this prism exports no fractions. "
                    "Update it, have storm build the model, or leave out --exact");
    }
    if (run->end != PROCESS_SUCCEEDED || run->log.has_error || !has_all_files(run)) {
        return FAIL(err, MSSP_ERR_INPUT, "%s %s%s", checker_name(run),
                    run->end == PROCESS_KILLED ? "was stopped by a signal"
                                               : "could not export the model",
                    run->log.complaint);
    }
    return MSSP_OK;
}

static mssp_status read_export(const job *run, mssp_model **out, mssp_error *err) {
    mssp_status status =
        mssp_model_read(run->by_prism ? run->tra : run->drn, run->request->labels_path, out, err);
    size_t length = strlen(run->space.folder);
    if (status != MSSP_OK && err && strncmp(err->message, run->space.folder, length) == 0) {
        memmove(err->message, err->message + length + 1, strlen(err->message) - length);
        error_prefix(err, "in %s's export ", checker_name(run));
    }
    return status;
}

static mssp_status check_ranges(job *run, const mssp_model *model, mssp_error *err) {
    char path[PATH_MAX];
    snprintf(path, PATH_MAX, "%s/probe.prism", run->space.folder);
    TRY(ranges_write_probe(model, run->listing, path, err));
    TRY(job_run_prism(run, path, err));
    TRY(check_outcome(run, err));
    mssp_model *probe = NULL;
    TRY(mssp_model_read(run->tra, NULL, &probe, err));
    mssp_status status = ranges_check(model, probe, err);
    mssp_model_free(probe);
    return status;
}

static void add_note(mssp_model *model, const char *note) {
    names_add(&model->memory, &model->notes, note, strlen(note));
}

static void note_unknown_constants(const job *run, mssp_model *model) {
    for (uint32_t i = 0; i < names_count(&run->given.names); i++) {
        const char *name = names_at(&run->given.names, i);
        if (names_find(&run->declared.constants, name, strlen(name)) == NONE) {
            char note[MSSP_MESSAGE_SIZE];
            snprintf(note, sizeof note,
                     "warning: the model has no constant %s, so its value was not used", name);
            add_note(model, note);
        }
    }
}

static void note_deadlocks(const job *run, mssp_model *model) {
    uint32_t label = 0, count = 0;
    if (run->request->labels_path || !mssp_model_find_label(model, "deadlock", &label)) {
        return;
    }
    const uint32_t *states = mssp_model_label_states(model, label, &count);
    if (count > 0) {
        char note[MSSP_MESSAGE_SIZE];
        snprintf(note, sizeof note,
                 "%s added a self-loop where no command is enabled: in %u state%s labelled "
                 "\"deadlock\", such as state %u",
                 checker_name(run), count, count > 1 ? "s" : "", states[0]);
        add_note(model, note);
    }
}

static mssp_status export_and_read(job *run, mssp_model **out, mssp_error *err) {
    snprintf(run->tra, PATH_MAX, "%s/model.tra", run->space.folder);
    snprintf(run->lab, PATH_MAX, "%s/model.lab", run->space.folder);
    snprintf(run->sta, PATH_MAX, "%s/model.sta", run->space.folder);
    snprintf(run->drn, PATH_MAX, "%s/model.drn", run->space.folder);
    snprintf(run->listing, PATH_MAX, "%s/listing.prism", run->space.folder);
    TRY(job_build(run, err));
    TRY(check_outcome(run, err));
    TRY(read_export(run, out, err));
    TRY(job_ignores_ranges(run) ? check_ranges(run, *out, err) : MSSP_OK);
    /* The checker was asked for all labels and variables, so no other flag would help. */
    (*out)->label_hint = (*out)->variable_hint = NULL;
    note_unknown_constants(run, *out);
    note_deadlocks(run, *out);
    if (run->declared.has_rewards) {
        add_note(*out, NOTE_UNUSED_REWARDS);
    }
    return (*out)->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status prepare(job *run, const char *path, mssp_error *err) {
    run->is_jani = length_without_suffix(path, strlen(path), ".jani") < strlen(path);
    if (run->is_jani && run->request->checker == MSSP_CHECKER_PRISM) {
        return FAIL(err, MSSP_ERR_INPUT, "only storm reads JANI");
    }
    struct stat file;
    if (access(path, R_OK) != 0 || stat(path, &file) != 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot open: %s", strerror(errno));
    }
    if (!S_ISREG(file.st_mode)) {
        return FAIL(err, MSSP_ERR_IO, "a model that a checker builds must be a regular file");
    }
    snprintf(run->model, PATH_MAX, "%s%s", *path == '-' ? "./" : "", path);
    if (!run->is_jani || run->request->constants) {
        TRY(declarations_read(&run->memory, run->model, run->is_jani, &run->declared, err));
    }
    return constants_parse(&run->memory, run->request->constants, &run->declared, &run->given, err);
}

mssp_status mssp_model_read_through_checker_until(const char *path,
                                                  const mssp_checker_request *request,
                                                  mssp_stop_check should_stop, void *context,
                                                  mssp_model **out, mssp_error *err) {
    static const mssp_checker_request defaults = {0};
    *out = NULL;
    job run = {.request = request ? request : &defaults};
    mssp_status status = prepare(&run, path, err);
    if (status == MSSP_OK) {
        status = workspace_open(&run.space, should_stop, context, err);
    }
    if (status == MSSP_OK) {
        status = export_and_read(&run, out, err);
        workspace_close(&run.space);
    }
    pool_release(&run.memory);
    if (status != MSSP_OK) {
        mssp_model_free(*out);
        *out = NULL;
        error_prefix(err, "%s: ", path);
    }
    return status;
}

mssp_status mssp_model_read_through_checker(const char *path, const mssp_checker_request *request,
                                            mssp_model **out, mssp_error *err) {
    return mssp_model_read_through_checker_until(path, request, NULL, NULL, out, err);
}
