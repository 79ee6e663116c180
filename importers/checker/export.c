/* Has the user's PRISM or Storm export a model into a temporary folder, and reads that. */
#include <errno.h>
#include <mssp/checker.h>

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "checker/identity.h"
#include "checker/outcome.h"
#include "checker/outline.h"
#include "checker/ranges.h"
#include "checker/rewards.h"
#include "checker/tiny.h"
#include "model/family.h"
#include "model/model.h"
#include "properties/resolve.h"
#include "properties/tokens.h"
#include "support/error.h"

/* Raise it when a change makes a checker's build differ, so that stores stop serving old ones. */
enum { BUILD_REVISION = 2 };

/* PRISM's symbolic engine encodes every value of a range, reachable or not, in about quadratic
 * time. For a model of 130 states that is 1 s with a range of 1000, 3 s with 2000, and minutes with
 * 40000; the explicit engine takes 1.4 s throughout. A change here changes the hashes of models. */
static const double WIDEST_SYMBOLIC_RANGE = 2048;

static const mssp_checker_request DEFAULTS = {0};

static mssp_status check_ranges(const job *run, const mssp_model *model, mssp_error *err) {
    char path[PATH_MAX];
    snprintf(path, PATH_MAX, "%s/probe.prism", run->space.folder);
    TRY(ranges_write_probe(model, run->listing, path, err));
    job probing = *run;
    probing.exports_rewards = false;
    job_name_files(&probing, "probe");
    TRY(job_run_prism(&probing, path, err));
    mssp_model *probe = NULL;
    TRY(outcome_read(&probing, NULL, &probe, err));
    mssp_status status = ranges_check(model, probe, err);
    mssp_model_free(probe);
    return status;
}

static void note_unknown_constants(const job *run, mssp_model *model) {
    for (span given = span_of(constants_text(&run->given)); !span_is_empty(given);) {
        span setting = span_take_field(&given, ','), name = span_take_field(&setting, '=');
        if (names_find(&run->declared.constants, name.at, span_length(name)) == NONE) {
            char note[MSSP_MESSAGE_SIZE];
            snprintf(note, sizeof note,
                     "warning: the model has no constant %.*s, so its value was not used",
                     (int)span_length(name), name.at);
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

/* "prism" alone stands for the symbolic engine wherever that can build the model at all. */
static void record_build(const job *run, mssp_model *model) {
    bool names_engine = run->by_prism && run->uses_explicit_engine && !run->has_unbounded_variable;
    model->built_with =
        (mssp_built_with){span_text(&model->memory, span_of(constants_text(&run->given))),
                          names_engine ? "prism-explicit" : checker_name(run), run->request->exact};
}

/* A model stays usable in steps where PRISM, which built it, fails at its rewards. */
static mssp_status build_and_read(job *run, mssp_model **out, mssp_error *err) {
    job_name_files(run, "model");
    TRY(job_build(run, err));
    mssp_error failure = {0};
    mssp_status status = outcome_read(run, run->request->labels_path, out, &failure);
    if (status == MSSP_OK || !run->exports_rewards || access(run->tra, F_OK) != 0) {
        return status == MSSP_OK ? MSSP_OK : FAIL(err, status, "%s", failure.message);
    }
    for (char *end = failure.message; (end = strchr(end, '\n')) != NULL;) {
        *end = ' ';
    }
    run->reward_failure = pool_copy(&run->memory, failure.message, sizeof failure.message, 1);
    run->exports_rewards = false;
    job_name_files(run, "plain");
    TRY(job_build(run, err));
    return outcome_read(run, run->request->labels_path, out, err);
}

static mssp_status export_and_read(job *run, mssp_model **out, mssp_error *err) {
    TRY(build_and_read(run, out, err));
    TRY(tiny_restore(run, out, err));
    TRY(job_ignores_ranges(run) ? check_ranges(run, *out, err) : MSSP_OK);
    outline_complete(run, *out);
    TRY((*out)->memory.failed ? FAIL_MEMORY(err) : rewards_complete(run, *out, err));
    /* The checker was asked for all labels and variables, so no other flag would help. */
    (*out)->label_hint = (*out)->variable_hint = (*out)->reward_hint = NULL;
    (*out)->has_shuffled_rewards = false;
    record_build(run, *out);
    note_unknown_constants(run, *out);
    note_deadlocks(run, *out);

    return (*out)->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status read_source(job *run, const char *path, mssp_error *err) {
    run->is_jani = length_without_suffix(path, strlen(path), ".jani") < strlen(path);
    if (run->is_jani && !job_may_use_storm(run)) {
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
    TRY(declarations_read(&run->memory, run->model, run->is_jani, &run->declared, err));
    run->is_exact = run->request->exact;
    run->exports_rewards = run->declared.rewards.count > 0;
    return constants_parse(&run->memory, run->request->constants, &run->declared, &run->given, err);
}

static mssp_status choose_engine(job *run, mssp_error *err) {
    mssp_checker checker = run->request->checker;
    if (!job_may_use_prism(run) || run->is_exact || checker == MSSP_CHECKER_PRISM_SYMBOLIC) {
        return MSSP_OK;
    }
    mssp_model *outline = NULL;
    mssp_status status = outline_build(run, &outline, NULL);
    /* To find the states of a block "init", the explicit engine tries all values itself. */
    run->uses_explicit_engine = checker == MSSP_CHECKER_PRISM_EXPLICIT ||
                                (status == MSSP_OK && !run->declared.has_init_block &&
                                 outline_widest_range(run, outline) > WIDEST_SYMBOLIC_RANGE);
    mssp_model_free(outline);
    return status == MSSP_ERR_MEMORY ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status prepare(job *run, const char *path, mssp_error *err) {
    TRY(read_source(run, path, err));
    return choose_engine(run, err);
}

mssp_status mssp_model_read_through_checker_until(const char *path,
                                                  const mssp_checker_request *request,
                                                  mssp_stop_check should_stop, void *context,
                                                  mssp_model **out, mssp_error *err) {
    *out = NULL;
    job run = {.request = request ? request : &DEFAULTS};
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

static void compute_key(const job *run, char key[MSSP_HASH_SIZE]) {
    digest_t sum;
    digest_start(&sum, "mssp build");
    digest_text(&sum, mssp_version());
    digest_number(&sum, BUILD_REVISION);
    digest_number(&sum, run->is_jani);
    digest_number(&sum, run->is_exact);
    digest_number(&sum, run->uses_explicit_engine);
    digest_text(&sum, constants_text(&run->given));
    const char *labels = run->request->labels_path;
    digest_text(&sum, labels ? labels : ""); /* a note may name the file */
    if (identity_add_checker(run, &sum) && identity_add_file(run->model, &sum) &&
        (!labels || identity_add_file(labels, &sum))) {
        digest_finish(&sum, key);
    }
}

mssp_status mssp_checker_build_key(const char *path, const mssp_checker_request *request,
                                   char key[MSSP_HASH_SIZE], mssp_error *err) {
    *key = '\0';
    job run = {.request = request ? request : &DEFAULTS};
    mssp_status status = prepare(&run, path, err);
    if (status == MSSP_OK) {
        compute_key(&run, key);
    } else {
        error_prefix(err, "%s: ", path);
    }
    pool_release(&run.memory);
    return status;
}

mssp_status mssp_checker_screen_property(const char *path, const mssp_checker_request *request,
                                         const mssp_properties *properties, uint32_t property,
                                         mssp_error *err) {
    job run = {.request = request ? request : &DEFAULTS};
    mssp_model *outline = NULL;
    mssp_status status = MSSP_OK;
    if (read_source(&run, path, NULL) == MSSP_OK &&
        outline_build(&run, &outline, NULL) == MSSP_OK) {
        /* Storm gives its own names to JANI's local variables, locations and cells of arrays. */
        bool has_all_names = run.declared.modules > 0 && !run.request->labels_path;
        status = screen_property(properties, property, outline, has_all_names,
                                 outline_has_choices(&run, outline), err);
    }
    mssp_model_free(outline);
    pool_release(&run.memory);
    return status;
}
