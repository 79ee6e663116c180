#include "checker/job.h"

#include <mssp/files.h>
#include <stdio.h>
#include <unistd.h>

#include "support/error.h"

enum { MOST_WORDS = 28 };

void job_name_files(job *run, const char *stem) {
    const struct {
        char *path;
        const char *extension;
    } files[] = {{run->tra, "tra"},   {run->lab, "lab"}, {run->sta, "sta"},     {run->srew, "srew"},
                 {run->trew, "trew"}, {run->drn, "drn"}, {run->listing, "list"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        snprintf(files[i].path, PATH_MAX, "%s/%.8s.%.4s", run->space.folder, stem,
                 files[i].extension);
    }
}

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
    return run->by_prism && (run->uses_explicit_engine || run->is_exact);
}

mssp_status job_run_prism(job *run, const char *model, mssp_error *err) {
    const char *words[MOST_WORDS] = {"prism",         model,    "-exporttrans",  run->tra,
                                     "-exportlabels", run->lab, "-exportstates", run->sta};
    if (!run->lacks_precision) {
        add_flag(words, "-exportmodelprecision", "17");
    }
    if (run->exports_rewards) {
        add_flag(words, "-exportstaterewards", run->srew);
        add_flag(words, "-exporttransrewards", run->trew);
    }
    if (run->keeps_tiny) {
        add_flag(words, "-cuddepsilon", "1e-300");
    }
    if (run->uses_explicit_engine && !run->is_exact) {
        add_flag(words, "-explicit", NULL);
    }
    if (job_ignores_ranges(run)) {
        add_flag(words, "-exportprism", run->listing);
    }
    return run_words(run, words, run->is_exact, err);
}

/* Sets `flag` if the error has these words, and says whether that is news. */
static bool learn(const job *run, const char *words, bool *flag) {
    bool is_news = !*flag && checker_log_blames(&run->log, words);
    *flag |= is_news;
    return is_news;
}

/* The symbolic engine cannot encode an unbounded variable, and checks rewards in unreachable states
 * too. The explicit one keeps all states in Java's memory, and has no "system ... endsystem". */
static bool switch_engine(job *run) {
    if (run->is_exact || run->has_left_explicit_engine) {
        return false;
    }
    if (run->uses_explicit_engine) {
        run->has_left_explicit_engine =
            !run->has_unbounded_variable &&
            (run->log.is_out_of_memory || checker_log_blames(&run->log, "not currently supported"));
        run->uses_explicit_engine = !run->has_left_explicit_engine;
        return run->has_left_explicit_engine;
    }
    run->uses_explicit_engine = learn(run, "unbounded range", &run->has_unbounded_variable) ||
                                checker_log_blames(&run->log, "Reward structure");
    return run->uses_explicit_engine;
}

/* One reward that cannot be computed should not cost the model, nor the other rewards. An error
 * that comes after the transitions were written is not one of syntax. */
static bool leave_out_reward(job *run) {
    size_t line = 0, column = 0;
    bool may_be_of_reward = checker_log_blames(&run->log, "Reward structure") ||
                            (run->log.has_error && access(run->tra, F_OK) == 0);
    if (!may_be_of_reward || !checker_log_place(&run->log, &line, &column)) {
        return false;
    }
    const char *fault = checker_log_sentence(&run->memory, &run->log);
    return fault && declarations_leave_out_reward(&run->declared, line, column, fault);
}

/* Changes the job if PRISM's error has a cure. No cure is tried twice. */
static mssp_status cure_prism(job *run, bool *is_changed, mssp_error *err) {
    /* The explicit engine takes what rounding leaves of 1 - 0.9 - 0.1 for a probability. */
    *is_changed =
        learn(run, "exportmodelprecision", &run->lacks_precision) /* new in 4.8 */ ||
        switch_engine(run) ||
        (run->uses_explicit_engine && learn(run, "Probability is negative", &run->is_exact));
    if (*is_changed || !leave_out_reward(run)) {
        return MSSP_OK;
    }
    *is_changed = true;
    snprintf(run->model, PATH_MAX, "%s/reduced.prism", run->space.folder);
    return mssp_file_write(run->model, run->declared.text, span_length(run->declared.source), err);
}

static mssp_status build_with_prism(job *run, mssp_error *err) {
    for (bool is_changed = true; is_changed;) {
        TRY(job_run_prism(run, run->model, err));
        TRY(cure_prism(run, &is_changed, err));
    }
    return MSSP_OK;
}

/* Without --explchecks, an update that leaves a variable's range leads to some other state. */
static mssp_status run_storm(job *run, const char *model, bool checks, bool exact,
                             mssp_error *err) {
    const char *words[MOST_WORDS] = {"storm", run->is_jani ? "--jani" : "--prism", model,
                                     "--buildfull"};
    if (!run->lacks_choice_labels) { /* 1.7 to 1.10 have none for JANI */
        add_flag(words, "--buildchoicelab", NULL);
    }
    add_flag(words, "--buildstateval", NULL);
    add_flag(words, "--exportbuild", run->drn);
    if (checks) {
        add_flag(words, "--explchecks", NULL);
    }
    if (run->lacks_digits) { /* before 1.12, it writes ceil(-log10(precision)) + 4 digits */
        add_flag(words, "--precision", "2e-13");
    } else {
        add_flag(words, "--io:digits", "17");
    }
    return run_words(run, words, exact, err);
}

mssp_status job_build_with_storm(job *run, const char *model, mssp_error *err) {
    bool exact = run->is_exact;
    do {
        TRY(run_storm(run, model, true, exact, err));
    } while (learn(run, "io:digits", &run->lacks_digits) ||
             learn(run, "cannot generate choice labels", &run->lacks_choice_labels));
    if (exact || !checker_log_blames(&run->log, "(actually sum to 1)")) {
        return MSSP_OK;
    }
    /* Storm 2.0's checks can refuse 0.7 + 0.2 + 0.1 in doubles, so they are made on fractions. */
    TRY(run_storm(run, model, true, true, err));
    bool has_passed = run->end == PROCESS_SUCCEEDED && !run->log.has_error;
    return has_passed ? run_storm(run, model, false, false, err) : MSSP_OK;
}

mssp_status job_build_variant(job *run, bool as_mdp, mssp_error *err) {
    char path[PATH_MAX];
    snprintf(path, PATH_MAX, "%s/source.%s", run->space.folder, run->is_jani ? "jani" : "prism");
    TRY(declarations_write_variant(&run->declared, as_mdp, path, err));
    return run->by_prism ? job_run_prism(run, path, err) : job_build_with_storm(run, path, err);
}

static bool has_unnamed_reward(const declarations *declared) {
    for (size_t i = 0; i < declared->rewards.count; i++) {
        if (declared->rewards.at[i].place) {
            return true;
        }
    }
    return false;
}

mssp_status job_build(job *run, mssp_error *err) {
    run->by_prism = job_may_use_prism(run);
    if (run->by_prism) {
        TRY(build_with_prism(run, err));
        run->by_prism = run->end != PROCESS_NOT_FOUND || !job_may_use_storm(run);
    }
    if (run->by_prism) {
        return MSSP_OK;
    }
    return has_unnamed_reward(&run->declared) ? job_build_variant(run, false, err)
                                              : job_build_with_storm(run, run->model, err);
}
