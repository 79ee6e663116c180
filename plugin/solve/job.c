#include "solve/job.h"

#include "model/averages.h"
#include "support/number.h"
#include "transform/carry.h"
#include "transform/chain.h"
#include "transform/reduce.h"

static mssp_status check_request(service_t service, const mssp_instance *instance,
                                 const mssp_strategy *strategy, mssp_error *err) {
    TRY(strategy ? strategy_check_fit(strategy, instance, err) : MSSP_OK);
    TRY(service_check(service, instance, err));
    bool needs_spread = service == SERVICE_CURVE || needs_spread_of_durations(instance);
    return needs_spread ? check_averages(instance, service == SERVICE_EVERY_START, err) : MSSP_OK;
}

/* Tables and exact values speak of the rounded durations, and profiles of the true ones. */
static cap_handling_t cap_handling(const job_t *job) {
    const mssp_strategy *strategy = job->subject.strategy;
    if (job->service == SERVICE_EVERY_START) {
        return KEEP_CAP; /* its timer would be an agent of another team */
    }
    bool is_on_true_durations =
        job->service <= SERVICE_DEADLINE
            ? !job->options.exact && !service_has(job->service, COORDINATES)
            : (job->service == SERVICE_VALUE || job->service == SERVICE_SIMULATION) &&
                  !mssp_strategy_table(strategy);
    return is_on_true_durations ? CAP_AS_DURATION : CAP_IN_TICKS;
}

/* A table has a method of its own only for its expected time. Otherwise it is put on its chain. */
static bool needs_chain(const job_t *job) {
    const subject_t *subject = &job->subject;
    bool is_valued = job->service == SERVICE_VALUE || job->service == SERVICE_EXACT_VALUE;
    if (!subject->strategy || subject->strategy->table.rows == 0) {
        return false;
    }
    objective_t objective = objective_of(subject->instance);
    return job->service == SERVICE_CURVE ||
           (is_valued && (objective.form != SUM_OF_TERMS || is_tail_risk(&objective)));
}

mssp_status job_transform(job_t *job, service_t service, const mssp_instance *instance,
                          const mssp_strategy *strategy, const mssp_options *options,
                          mssp_error *err) {
    *job = (job_t){service, options ? *options : options_defaults(),
                   .subject = subject_of(instance, strategy)};
    job->budget = budget_start(options_limits(&job->options));
    TRY(check_request(service, instance, strategy, err));
    TRY(service <= SERVICE_DEADLINE && job->options.exact
            ? service_check(SERVICE_EXACT_VALUE, instance, err)
            : MSSP_OK);
    cap_handling_t cap = cap_handling(job);
    if (strategy && cap_of(instance) && has_rows_without_times(strategy)) {
        /* The timer's moves would be events that the table has no rows for. */
        TRY(reduce(&job->subject, KEEP_CAP, err));
        TRY(put_on_chain(&job->subject, &job->options, &job->budget, err));
    }
    TRY(reduce(&job->subject, cap, err));
    job->budget.unit = value_in_unit(job->subject.instance, 1);
    return needs_chain(job) ? put_on_chain(&job->subject, &job->options, &job->budget, err)
                            : MSSP_OK;
}

mssp_status job_build_problem(job_t *job, budget_t *budget, mssp_error *err) {
    const mssp_strategy *strategy = job->subject.strategy;
    bool needs_stages = service_has(job->service, NEEDS_STAGES) || job->options.exact ||
                        (strategy && mssp_strategy_table(strategy));
    return (needs_stages ? problem_build_in_stages : problem_build)(
        &job->problem, job->subject.instance, &job->options, budget, err);
}

mssp_status job_open(job_t *job, service_t service, const mssp_instance *instance,
                     const mssp_strategy *strategy, const mssp_options *options, mssp_error *err) {
    TRY(job_transform(job, service, instance, strategy, options, err));
    return job_build_problem(job, &job->budget, err);
}

static bool is_stopped_for_good(const job_t *job) {
    return service_has(job->service, IS_ALL_OR_NOTHING) && job->budget.stopped != RUNNING;
}

bool job_has_work(const job_t *job) {
    return job->problem.team_count > 0 && !is_stopped_for_good(job);
}

mssp_status job_close(job_t *job, mssp_status status, mssp_error *err) {
    problem_free(&job->problem);
    subject_free(&job->subject);
    return status == MSSP_OK && is_stopped_for_good(job)
               ? FAIL(err, MSSP_ERR_TOO_LARGE, "%s was stopped by %s",
                      mssp_service_at(job->service)->title, budget_reason(&job->budget))
               : status;
}

mssp_status require_resolution(const mssp_instance *instance, const char *what, mssp_error *err) {
    const durations_t *durations = instance_durations(instance);
    if (!durations || durations->resolution || durations->error <= NEGLIGIBLE_ROUNDING) {
        return MSSP_OK;
    }
    char tick[NUMBER_TEXT_SIZE];
    number_format(durations->tick_length, tick);
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "these durations have no common tick that is coarse enough, and %s can only speak "
                "of rounded ones. Choose a resolution to round them to, such as --resolution %s",
                what, tick);
}
