/* The value of a given strategy, in floating point or in rationals. */
#include <mssp/deadline.h>

#include "solve/job.h"
#include "solve/true_value.h"
#include "solve/value.h"
#include "support/rational.h"

/* A profile is valued with the true durations, and a table with the rounded ones. */
static mssp_status evaluate(job_t *job, bool is_table, evaluation_t *out, mssp_error *err) {
    budget_progress(&job->budget)->phase = "evaluation";
    TRY((is_table ? value_in_ticks : value_truly)(&job->problem, job->subject.strategy, out, err));
    out->value = (mssp_interval){value_in_unit(job->subject.instance, out->value.lower),
                                 value_in_unit(job->subject.instance, out->value.upper)};
    out->value_at_risk = time_on_grid(job->subject.instance, out->value_at_risk);
    return MSSP_OK;
}

/* In the reward's unit. What the question does not have is NAN. */
static mssp_status evaluate_in_job(const mssp_instance *instance, const mssp_strategy *strategy,
                                   const mssp_options *options, evaluation_t *out,
                                   mssp_error *err) {
    job_t job;
    objective_t objective = objective_of(instance);
    evaluation_t found = {.chance = {1, 1}};
    mssp_status status = job_open(&job, SERVICE_VALUE, instance, strategy, options, err);
    if (status == MSSP_ERR_TOO_LARGE && job.budget.halted != RUNNING) {
        /* A table's chain was not finished, so nothing is known. */
        found = (evaluation_t){objective_range(&objective), .value_at_risk = INFINITY,
                               .chance = {0, 1}};
        status = MSSP_OK;
    } else if (status == MSSP_OK && job_has_work(&job)) {
        status = evaluate(&job, mssp_strategy_table(strategy) != NULL, &found, err);
    }
    out->value.upper = MIN(found.value.upper, value_ceiling(instance));
    out->value.lower = MIN(found.value.lower, out->value.upper);
    out->chance = objective.form == TERM_AT_DEADLINE ? found.chance : (mssp_interval){NAN, NAN};
    out->value_at_risk = has_value_at_risk(instance) ? found.value_at_risk : NAN;
    return job_close(&job, status, err);
}

mssp_status mssp_evaluate_chance(const mssp_instance *instance, const mssp_strategy *strategy,
                                 const mssp_options *options, mssp_interval *value,
                                 mssp_interval *chance, mssp_error *err) {
    evaluation_t found;
    mssp_status status = evaluate_in_job(instance, strategy, options, &found, err);
    *value = found.value;
    *chance = found.chance;
    return status;
}

mssp_status mssp_evaluate_risk(const mssp_instance *instance, const mssp_strategy *strategy,
                               const mssp_options *options, mssp_interval *value,
                               double *value_at_risk, mssp_error *err) {
    evaluation_t found;
    mssp_status status = evaluate_in_job(instance, strategy, options, &found, err);
    *value = found.value;
    *value_at_risk = found.value_at_risk;
    return status;
}

mssp_status mssp_evaluate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_options *options, mssp_interval *out, mssp_error *err) {
    mssp_interval chance;
    return mssp_evaluate_chance(instance, strategy, options, out, &chance, err);
}

mssp_status mssp_evaluate_exact(const mssp_instance *instance, const mssp_strategy *strategy,
                                const mssp_options *options, char **out, double *rounded,
                                mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(strategy, instance, err));
    TRY(require_resolution(instance, "an exact value", err));
    job_t job;
    RATIONAL(value);
    bool is_finite = true;
    mssp_status status = job_open(&job, SERVICE_EXACT_VALUE, instance, strategy, options, err);
    if (status == MSSP_OK && job_has_work(&job)) {
        status = value_exactly(&job.problem, job.subject.strategy, value, &is_finite, err);
        exact_value_in_unit(job.subject.instance, value);
    }
    status = job_close(&job, status, err);
    if (status == MSSP_OK && is_finite) {
        *out = rational_text(value);
        status = *out ? MSSP_OK : FAIL_MEMORY(err);
    }
    if (rounded) {
        *rounded = *out ? rational_nearest(value) : INFINITY;
    }
    return status;
}
