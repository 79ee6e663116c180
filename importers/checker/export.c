/* Has the user's PRISM or Storm export a model into a temporary folder, and reads that. */
#include <errno.h>
#include <ftw.h>
#include <mssp/checker.h>
#include <mssp/files.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "checker/process.h"
#include "io/lines.h"
#include "model/family.h"
#include "support/error.h"

enum { MOST_WORDS = 16, LONGEST_NAME = 16 };

typedef struct {
    const mssp_checker_request *request;
    bool is_jani;
    char model[PATH_MAX]; /* spelled so that it cannot be taken for a flag */
    char folder[PATH_MAX - LONGEST_NAME];
    char log[PATH_MAX], tra[PATH_MAX], lab[PATH_MAX], sta[PATH_MAX], drn[PATH_MAX];
    process_end end;
    mssp_error complaint; /* from its first error on, or else its last line */
    bool has_error;
} job;

static bool reports_error(span line) {
    return span_starts_with(line, "Error") || span_starts_with(line, "ERROR");
}

static mssp_status read_log(line_reader *lines, void *context, mssp_error *err) {
    job *run = context;
    for (;;) {
        span line;
        TRY(lines_next(lines, &line, err));
        if (span_is_empty(line)) {
            return MSSP_OK;
        }
        size_t used = run->has_error ? strlen(run->complaint.message) : 0;
        snprintf(run->complaint.message + used, MSSP_MESSAGE_SIZE - used, "\n  %.*s",
                 (int)span_length(line), line.at);
        run->has_error |= reports_error(line);
    }
}

static mssp_status run_words(job *run, const char **words, const char *constants_flag,
                             const char *exact_flag, mssp_error *err) {
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    if (run->request->constants && *run->request->constants) {
        words[count++] = constants_flag;
        words[count++] = run->request->constants;
    }
    words[count] = run->request->exact ? exact_flag : NULL;
    run->has_error = false;
    run->complaint.message[0] = '\0';
    TRY(process_run(words, run->log, &run->end, err));
    (void)lines_parse_file(run->log, read_log, run, NULL); /* an odd log must not cost the model */
    return MSSP_OK;
}

static mssp_status run_prism(job *run, bool all_digits, mssp_error *err) {
    const char *words[MOST_WORDS] = {
        "prism",         run->model,      "-exporttrans",
        run->tra,        "-exportlabels", run->lab,
        "-exportstates", run->sta,        all_digits ? "-exportmodelprecision" : NULL};
    words[9] = all_digits ? "17" : NULL;
    return run_words(run, words, "-const", "-exact", err);
}

static mssp_status run_storm(job *run, mssp_error *err) {
    const char *words[MOST_WORDS] = {"storm",
                                     run->is_jani ? "--jani" : "--prism",
                                     run->model,
                                     "--buildfull",
                                     "--buildchoicelab",
                                     "--buildstateval",
                                     "--exportbuild",
                                     run->drn,
                                     "--io:digits",
                                     "17"};
    return run_words(run, words, "--constants", "--exact", err);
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
        !storm ? ""
        : run->is_jani
            ? "\n  storm --jani MODEL --buildfull --buildstateval --exportbuild model.drn"
            : "\n  storm --prism MODEL --buildfull --buildchoicelab --buildstateval "
              "--exportbuild model.drn");
}

static mssp_status collect(const job *run, const char *checker, const char *path, mssp_model **out,
                           mssp_error *err) {
    if (run->end == PROCESS_NOT_FOUND) {
        return refuse_without_checker(run, err);
    }
    if (run->end != PROCESS_SUCCEEDED || access(path, F_OK) != 0) {
        return FAIL(err, MSSP_ERR_INPUT, "%s %s%s", checker,
                    run->end == PROCESS_KILLED ? "was stopped by a signal"
                                               : "could not export the model",
                    run->complaint.message);
    }
    mssp_status status = mssp_model_read(path, run->request->labels_path, out, err);
    size_t length = strlen(run->folder);
    if (status != MSSP_OK && err && strncmp(err->message, run->folder, length) == 0) {
        memmove(err->message, err->message + length + 1, strlen(err->message) - length);
        error_prefix(err, "in %s's export ", checker);
    }
    return status;
}

static mssp_status export_and_read(job *run, mssp_model **out, mssp_error *err) {
    mssp_checker checker = run->request->checker;
    if (!run->is_jani && checker != MSSP_CHECKER_STORM) {
        TRY(run_prism(run, true, err));
        if (strstr(run->complaint.message, "exportmodelprecision") && run->has_error) {
            TRY(run_prism(run, false, err)); /* PRISM 4.7 has no such switch */
        }
        if (run->end != PROCESS_NOT_FOUND || checker == MSSP_CHECKER_PRISM) {
            return collect(run, "prism", run->tra, out, err);
        }
    }
    TRY(run_storm(run, err));
    return collect(run, "storm", run->drn, out, err);
}

static mssp_status prepare(job *run, const char *path, mssp_error *err) {
    run->is_jani = length_without_suffix(path, strlen(path), ".jani") < strlen(path);
    if (run->is_jani && run->request->checker == MSSP_CHECKER_PRISM) {
        return FAIL(err, MSSP_ERR_INPUT, "only storm reads JANI");
    }
    if (access(path, R_OK) != 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot open: %s", strerror(errno));
    }
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent == '/' ? parent : "/tmp";
    snprintf(run->model, PATH_MAX, "%s%s", *path == '-' ? "./" : "", path);
    snprintf(run->folder, sizeof run->folder, "%s/mssp-XXXXXX", parent);
    if (!mkdtemp(run->folder)) {
        return FAIL(err, MSSP_ERR_IO, "cannot make a folder in %s: %s", parent, strerror(errno));
    }
    snprintf(run->log, PATH_MAX, "%s/log", run->folder);
    snprintf(run->tra, PATH_MAX, "%s/model.tra", run->folder);
    snprintf(run->lab, PATH_MAX, "%s/model.lab", run->folder);
    snprintf(run->sta, PATH_MAX, "%s/model.sta", run->folder);
    snprintf(run->drn, PATH_MAX, "%s/model.drn", run->folder);
    return MSSP_OK;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

mssp_status mssp_model_read_through_checker(const char *path, const mssp_checker_request *request,
                                            mssp_model **out, mssp_error *err) {
    static const mssp_checker_request defaults = {0};
    *out = NULL;
    job run = {.request = request ? request : &defaults};
    mssp_status status = prepare(&run, path, err);
    if (status == MSSP_OK) {
        status = export_and_read(&run, out, err);
        nftw(run.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    }
    if (status != MSSP_OK) {
        error_prefix(err, "%s: ", path);
    }
    return status;
}
