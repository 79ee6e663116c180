/* The value of a given strategy, in floating point or in rationals. */
#include <mssp/deadline.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "multiagent/value/exact.h"
#include "multiagent/value/rounded.h"
#include "multiagent/value/strategy.h"
#include "solve/deadline/question.h"
#include "solve/deadline/value.h"
#include "solve/entry.h"
#include "solve/reduction.h"
#include "solve/rounded.h"
#include "support/rational.h"

typedef struct {
    const mssp_strategy *strategy;
    mssp_interval *interval;
    valuation_t valuation;
    mpq_t exact;
    bool is_finite;
} request_t;

static mssp_status evaluate(problem_t *problem, void *context, mssp_error *err) {
    const request_t *request = context;
    problem->budget.progress.phase = "evaluation";
    bool is_unrounded =
        mssp_instance_is_rounded(problem->instance) && !mssp_strategy_table(request->strategy);
    return (is_unrounded ? evaluate_unrounded : evaluate_strategy)(problem, request->strategy,
                                                                   request->interval, err);
}

static mssp_status evaluate_plain(const mssp_instance *instance, const mssp_strategy *strategy,
                                  const mssp_options *options, mssp_interval *out,
                                  mssp_error *err) {
    *out = (mssp_interval){0, 0};
    request_t request = {.strategy = strategy, .interval = out};
    mssp_status status = with_problem(instance, options, evaluate, &request, err);
    out->lower *= mssp_instance_tick(instance);
    out->upper *= mssp_instance_tick(instance);
    return status;
}

static mssp_status evaluate_chance(problem_t *problem, void *context, mssp_error *err) {
    request_t *request = context;
    problem->budget.progress.phase = "evaluation";
    return value_for_chance(problem, request->strategy, model_meant_by(request->strategy),
                            &request->valuation, err);
}

mssp_status mssp_evaluate_chance(const mssp_instance *instance, const mssp_strategy *strategy,
                                 const mssp_options *options, mssp_interval *value,
                                 mssp_interval *chance, mssp_error *err) {
    double at_start = asks_deadline(instance) ? 1 : NAN;
    request_t request = {.valuation.chance = {at_start, at_start}};
    reduction_t reduction;
    mssp_status status =
        reduction_open(&reduction, instance, strategy, model_meant_by(strategy), options, err);
    if (status == MSSP_OK && asks_chance(instance)) {
        request.strategy = reduction.strategy;
        status = with_problem(reduction.instance, options, evaluate_chance, &request, err);
        *value = request.valuation.value;
    } else if (status == MSSP_OK) {
        status = evaluate_plain(reduction.instance, reduction.strategy, options, value, err);
        value->upper = least(value->upper, value_ceiling(instance));
        value->lower = least(value->lower, value->upper);
    }
    *chance = request.valuation.chance;
    reduction_close(&reduction);
    return status;
}

mssp_status mssp_evaluate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_options *options, mssp_interval *out, mssp_error *err) {
    mssp_interval chance;
    return mssp_evaluate_chance(instance, strategy, options, out, &chance, err);
}

static mssp_status evaluate_exactly(problem_t *problem, void *context, mssp_error *err) {
    request_t *request = context;
    return (asks_chance(problem->instance) ? exact_value_for_chance : exact_value_alone)(
        problem, request->strategy, request->exact, &request->is_finite, err);
}

static mssp_status evaluate_plain_exactly(const mssp_instance *instance,
                                          const mssp_strategy *strategy,
                                          const mssp_options *options, char **out, double *rounded,
                                          mssp_error *err) {
    request_t request = {.strategy = strategy, .is_finite = true};
    mpq_init(request.exact);
    mssp_status status = with_problem_unless_stopped(instance, options, "exact evaluation",
                                                     evaluate_exactly, &request, err);
    if (status == MSSP_OK && request.is_finite) {
        if (!asks_deadline(instance)) {
            ticks_to_time(instance, request.exact);
        }
        *out = rational_text(request.exact);
        status = *out ? MSSP_OK : FAIL_MEMORY(err);
    }
    if (rounded) {
        *rounded =
            status == MSSP_OK && request.is_finite ? rational_nearest(request.exact) : INFINITY;
    }
    mpq_clear(request.exact);
    return status;
}

mssp_status mssp_evaluate_exact(const mssp_instance *instance, const mssp_strategy *strategy,
                                const mssp_options *options, char **out, double *rounded,
                                mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(strategy, instance, err));
    TRY(require_resolution(instance, "an exact value", err));
    reduction_t reduction;
    mssp_status status =
        reduction_open(&reduction, instance, strategy, OF_ROUNDED_MODEL, options, err);
    if (status == MSSP_OK) {
        status = evaluate_plain_exactly(reduction.instance, reduction.strategy, options, out,
                                        rounded, err);
    }
    reduction_close(&reduction);
    return status;
}
