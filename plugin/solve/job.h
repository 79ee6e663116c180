/* What every public function that works on an instance begins and ends with. It asks the table of
 * services, starts the budget, and transforms the instance into one that solvers can take:
 *
 *     job_t job;
 *     mssp_status status = job_open(&job, SERVICE_CURVE, instance, strategy, options, err);
 *     ... work on job.problem and job.subject.strategy ...
 *     return job_close(&job, status, err);
 */
#ifndef MSSP_SOLVE_JOB_H
#define MSSP_SOLVE_JOB_H

#include "multiagent/problem.h"
#include "objective/services.h"
#include "transform/subject.h"

/* It must not move. */
typedef struct {
    service_t service;
    mssp_options options;
    budget_t budget;
    subject_t subject; /* without avoided states and cap */
    problem_t problem;
} job_t;

/* `strategy` and `options` may be NULL. Call job_close() even after a failure. */
mssp_status job_open(job_t *job, service_t service, const mssp_instance *instance,
                     const mssp_strategy *strategy, const mssp_options *options, mssp_error *err);

/* The same, but it leaves the problem unbuilt. */
mssp_status job_transform(job_t *job, service_t service, const mssp_instance *instance,
                          const mssp_strategy *strategy, const mssp_options *options,
                          mssp_error *err);

/* And this builds it. */
mssp_status job_build_problem(job_t *job, budget_t *budget, mssp_error *err);

/* False if the run is over at the start, and if the job has been stopped for good. */
bool job_has_work(const job_t *job);

/* Returns `status`, or the failure that a stop is to a service that is all or nothing. */
mssp_status job_close(job_t *job, mssp_status status, mssp_error *err);

/* Fails unless the user has chosen the tick, or the rounding is negligible. `what` is the subject
 * of the message. */
mssp_status require_resolution(const mssp_instance *instance, const char *what, mssp_error *err);

#endif
