/* The joint curve of a strategy, and the joint floor. */
#include <mssp/parts.h>
#include <string.h>

#include "multiagent/search/floor.h"
#include "multiagent/value/cohorts.h"
#include "solve/job.h"

typedef struct {
    uint32_t steps;
    double *joint, *each;
    uint32_t agents; /* those that have a curve in `each` */
} request_t;

static bool starts_arrived(const problem_t *problem, uint32_t agent) {
    return problem->groups[problem->group_of[agent]].start + 1 ==
           team_of_agent(problem, agent)->mdp.arrived;
}

static mssp_status trace_cohorts(job_t *job, const request_t *request, mssp_error *err) {
    budget_t *budget = &job->budget;
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(cohorts_start(&cohorts, &job->problem, job->subject.strategy, err));
    const cohort_t **by_agent = POOL_NEW(&cohorts.memory, const cohort_t *, request->agents);
    TRY(by_agent ? MSSP_OK : FAIL_MEMORY(err));
    for (uint32_t agent = 0; agent < request->agents; agent++) {
        by_agent[agent] = cohort_of(&cohorts, agent);
    }
    for (uint32_t step = 0; step < request->steps &&
                            !budget_spend(budget, cohorts_take_work(&cohorts) + request->agents);
         step++) {
        TRY(cohorts_step(&cohorts, err));
        request->joint[step] = cohorts.survival;
        for (uint32_t agent = 0; agent < request->agents; agent++) {
            request->each[(size_t)agent * request->steps + step] =
                starts_arrived(&job->problem, agent) ? 0 : by_agent[agent]->survival;
        }
    }
    budget_stop(budget, cohorts.scratch.was_cut_short ? STOPPED_BY_MEMORY : RUNNING);
    return MSSP_OK;
}

mssp_status mssp_survival(const mssp_instance *instance, const mssp_strategy *strategy,
                          uint32_t steps, const mssp_options *options, double *joint, double *each,
                          mssp_error *err) {
    TRY(strategy_check_fit(strategy, instance, err));
    if (each && mssp_strategy_table(strategy)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "coordinated agents have no curves of their own");
    }
    request_t request = {steps, memset(joint, 0, steps * sizeof *joint), each,
                         each ? strategy->agents : 0};
    if (each) {
        memset(each, 0, (size_t)strategy->agents * steps * sizeof *each);
    }
    job_t job;
    mssp_status status = job_open(&job, SERVICE_CURVE, instance, strategy, options, err);
    if (status == MSSP_OK && job_has_work(&job)) {
        status = trace_cohorts(&job, &request, err);
    }
    return job_close(&job, status, err);
}

mssp_status mssp_survival_bound(const mssp_instance *instance, uint32_t steps,
                                const mssp_options *options, double *joint, mssp_error *err) {
    if (steps > INT32_MAX) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a curve has at most %d steps", INT32_MAX);
    }
    memset(joint, 0, steps * sizeof *joint);
    job_t job;
    floors_t floors = {0};
    mssp_status status = job_open(&job, SERVICE_CURVE, instance, NULL, options, err);
    if (status == MSSP_OK && job_has_work(&job)) {
        status = find_floor_curves(&job.problem, steps, &floors, err);
    }
    for (uint32_t step = 0; status == MSSP_OK && step < floors.horizon; step++) {
        joint[step] = joint_floor(&job.problem, &floors, NONE, step);
    }
    return job_close(&job, status, err);
}
