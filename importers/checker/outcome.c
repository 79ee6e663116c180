#include "checker/outcome.h"

#include <mssp/files.h>
#include <unistd.h>

#include "model/import.h"
#include "model/model.h"

const char *checker_name(const job *run) {
    return run->by_prism ? "prism" : "storm";
}

static mssp_status refuse_without_checker(const job *run, mssp_error *err) {
    bool prism = job_may_use_prism(run), storm = job_may_use_storm(run);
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
                    "Update it, have storm build the model, or %s",
                    run->request->exact ? "leave out --exact" : "try --checker prism-symbolic");
    }
    if (run->end != PROCESS_SUCCEEDED || run->log.has_error || !has_all_files(run)) {
        return FAIL(err, MSSP_ERR_INPUT, "%s %s%s", checker_name(run),
                    run->end == PROCESS_KILLED ? "was stopped by a signal"
                                               : "could not export the model",
                    run->log.complaint);
    }
    return MSSP_OK;
}

mssp_status outcome_read(const job *run, const char *labels_path, mssp_model **out,
                         mssp_error *err) {
    TRY(check_outcome(run, err));
    mssp_status status =
        mssp_model_read(run->by_prism ? run->tra : run->drn, labels_path, out, err);
    size_t length = strlen(run->space.folder);
    if (status != MSSP_OK && err && strncmp(err->message, run->space.folder, length) == 0) {
        memmove(err->message, err->message + length + 1, strlen(err->message) - length);
        error_prefix(err, "in %s's export ", checker_name(run));
    }
    return status;
}

void add_note(mssp_model *model, const char *note) {
    names_add(&model->memory, &model->notes, note, strlen(note));
}
