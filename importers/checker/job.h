/* One request to a checker: job.c runs the commands, and outcome.c judges and reads their result.
 */
#ifndef MSSP_CHECKER_JOB_H
#define MSSP_CHECKER_JOB_H

#include "checker/constants.h"
#include "checker/log.h"
#include "checker/process.h"

typedef struct {
    const mssp_checker_request *request;
    bool is_jani, by_prism;
    bool is_exact;                 /* as requested, or because doubles lost a probability */
    bool exports_rewards;          /* from PRISM; Storm always does */
    const char *reward_failure;    /* why PRISM could not, or NULL */
    bool keeps_tiny;               /* lowers the threshold of PRISM's symbolic engine */
    bool uses_explicit_engine;     /* of PRISM */
    bool has_left_explicit_engine; /* since it failed */
    bool lacks_precision, has_unbounded_variable; /* learnt from PRISM's errors */
    bool lacks_digits, lacks_choice_labels;       /* learnt from Storm's */
    char model[PATH_MAX]; /* spelled so that it cannot be taken for a flag */
    pool_t memory;
    declarations declared;
    constants given;
    workspace space;
    char tra[PATH_MAX], lab[PATH_MAX], sta[PATH_MAX], srew[PATH_MAX], trew[PATH_MAX];
    char drn[PATH_MAX], listing[PATH_MAX];
    process_end end;
    checker_log log;
} job;

static inline bool job_may_use_prism(const job *run) {
    return !run->is_jani && run->request->checker != MSSP_CHECKER_STORM;
}

static inline bool job_may_use_storm(const job *run) {
    return run->request->checker == MSSP_CHECKER_ANY || run->request->checker == MSSP_CHECKER_STORM;
}

/* Names the files of the next runs, so that those of another export are not read with them. */
void job_name_files(job *run, const char *stem);

/* Has the job's checker build the source with all reward structures named, perhaps as an MDP. */
mssp_status job_build_variant(job *run, bool as_mdp, mssp_error *err);

/* Runs the requested checker, again with other flags where its error calls for them. How the last
 * run went is left in `end` and `log`. */
mssp_status job_build(job *run, mssp_error *err);

/* Has PRISM export `model` with the job's constants and engine, over any earlier export. */
mssp_status job_run_prism(job *run, const char *model, mssp_error *err);

/* Has Storm export `model` with the job's constants. */
mssp_status job_build_with_storm(job *run, const char *model, mssp_error *err);

/* Whether the engine lets variables leave their ranges. It then also writes `listing`. */
bool job_ignores_ranges(const job *run);

#endif
