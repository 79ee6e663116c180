#include "checker/job.h"

#include "support/error.h"

enum { MOST_WORDS = 20 };

/* Appends to a list that is padded with NULL; a NULL `value` adds only the flag. */
static void add_flag(const char **words, const char *flag, const char *value) {
    while (*words) {
        words++;
    }
    words[0] = flag;
    words[1] = value;
}

static mssp_status run_words(job *run, const char **words, bool exact, mssp_error *err) {
    if (run->given.text.count > 0) {
        add_flag(words, run->by_prism ? "-const" : "--constants", run->given.text.at);
    }
    if (exact) {
        add_flag(words, run->by_prism ? "-exact" : "--exact", NULL);
    }
    run->log = (checker_log){0};
    TRY(process_run(&run->space, words, &run->end, err));
    return run->end == PROCESS_NOT_FOUND ? MSSP_OK
                                         : checker_log_read(run->space.log, &run->log, err);
}

bool job_ignores_ranges(const job *run) {
    return run->by_prism && (run->needs_explicit_engine || run->request->exact);
}

mssp_status job_run_prism(job *run, const char *model, mssp_error *err) {
    const char *words[MOST_WORDS] = {"prism",         model,    "-exporttrans",  run->tra,
                                     "-exportlabels", run->lab, "-exportstates", run->sta};
    if (!run->lacks_precision) {
        add_flag(words, "-exportmodelprecision", "17");
    }
    if (run->needs_explicit_engine) {
        add_flag(words, "-explicit", NULL);
    }
    if (job_ignores_ranges(run)) {
        add_flag(words, "-exportprism", run->listing);
    }
    return run_words(run, words, run->request->exact, err);
}

/* The engines order choices differently, so the explicit one serves only where the default fails:
 * the hash of a model must not change. */
static mssp_status build_with_prism(job *run, mssp_error *err) {
    TRY(job_run_prism(run, run->model, err));
    run->lacks_precision = checker_log_blames(&run->log, "exportmodelprecision"); /* new in 4.8 */
    TRY(run->lacks_precision ? job_run_prism(run, run->model, err) : MSSP_OK);
    run->needs_explicit_engine = checker_log_blames(&run->log, "unbounded range");
    return run->needs_explicit_engine ? job_run_prism(run, run->model, err) : MSSP_OK;
}

/* Without --explchecks, an update that leaves a variable's range leads to some other state. */
static mssp_status run_storm(job *run, bool checks, bool exact, mssp_error *err) {
    const char *words[MOST_WORDS] = {"storm",
                                     run->is_jani ? "--jani" : "--prism",
                                     run->model,
                                     "--buildfull",
                                     "--buildchoicelab",
                                     "--buildstateval",
                                     "--exportbuild",
                                     run->drn,
                                     checks ? "--explchecks" : NULL};
    if (run->lacks_digits) { /* before 1.12, it writes ceil(-log10(precision)) + 4 digits */
        add_flag(words, "--precision", "2e-13");
    } else {
        add_flag(words, "--io:digits", "17");
    }
    return run_words(run, words, exact, err);
}

static mssp_status build_with_storm(job *run, mssp_error *err) {
    bool exact = run->request->exact;
    TRY(run_storm(run, true, exact, err));
    run->lacks_digits = checker_log_blames(&run->log, "io:digits");
    TRY(run->lacks_digits ? run_storm(run, true, exact, err) : MSSP_OK);
    if (exact || !checker_log_blames(&run->log, "(actually sum to 1)")) {
        return MSSP_OK;
    }
    /* Storm 2.0's checks can refuse 0.7 + 0.2 + 0.1 in doubles, so they are made on fractions. */
    TRY(run_storm(run, true, true, err));
    bool has_passed = run->end == PROCESS_SUCCEEDED && !run->log.has_error;
    return has_passed ? run_storm(run, false, false, err) : MSSP_OK;
}

mssp_status job_build(job *run, mssp_error *err) {
    mssp_checker checker = run->request->checker;
    run->by_prism = !run->is_jani && checker != MSSP_CHECKER_STORM;
    if (run->by_prism) {
        TRY(build_with_prism(run, err));
        run->by_prism = run->end != PROCESS_NOT_FOUND || checker == MSSP_CHECKER_PRISM;
    }
    return run->by_prism ? MSSP_OK : build_with_storm(run, err);
}
