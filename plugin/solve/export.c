/* All agents, or one of them, as a model. */
#include "multiagent/export/export.h"

#include "solve/job.h"
#include "transform/chain.h"

static mssp_status export(const mssp_instance *instance, export_t wanted,
                          const mssp_options *options, mssp_model **out, mssp_error *err) {
    job_t job;
    *out = NULL;
    mssp_status status = job_open(&job, SERVICE_EXPORT, instance, wanted.strategy, options, err);
    wanted.strategy = job.subject.strategy;
    return job_close(
        &job, status == MSSP_OK ? export_model(&job.problem, wanted, out, err) : status, err);
}

mssp_status mssp_product_model(const mssp_instance *instance, unsigned flags,
                               const mssp_options *options, mssp_model **out, mssp_error *err) {
    return export(instance, (export_t){.flags = flags}, options, out, err);
}

mssp_status mssp_induced_model(const mssp_instance *instance, const mssp_strategy *strategy,
                               unsigned flags, const mssp_options *options, mssp_model **out,
                               mssp_error *err) {
    return export(instance, (export_t){strategy, .flags = flags}, options, out, err);
}

mssp_status mssp_plan_model(const mssp_instance *instance, const mssp_strategy *profile,
                            uint32_t agent, uint32_t horizon, const mssp_options *options,
                            mssp_model **out, mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(profile, instance, err));
    if (profile->table.rows > 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "coordinated agents depend on each other, and have no chains of their own");
    }
    if (agent >= profile->agents) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "there is no agent %u, counted from 0", agent);
    }
    CLOSED_BY(subject_free) subject_t lone = subject_of(instance, profile);
    TRY(single_out(&lone, agent, err));
    export_t wanted = {lone.strategy, 0, mssp_instance_clock(instance) != NULL, horizon};
    return export(lone.instance, wanted, options, out, err);
}
