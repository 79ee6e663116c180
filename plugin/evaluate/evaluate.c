#include <mssp/evaluate.h>

#include "evaluate/profile.h"
#include "evaluate/table.h"
#include "strategy/strategy.h"

static mssp_status evaluate_on(problem *task, const mssp_strategy *strategy, mssp_interval *out,
                               mssp_error *err) {
    task->limits.progress.phase = "evaluation";
    const mssp_table *table = mssp_strategy_table(strategy);
    if (table && table->rows > 0) {
        return evaluate_table(task, strategy, out, err);
    }
    appraisal found;
    TRY(evaluate_profile(task, strategy, &found, err));
    *out = found.value;
    return MSSP_OK;
}

mssp_status mssp_evaluate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_options *options, mssp_interval *out, mssp_error *err) {
    TRY(strategy_check_fit(strategy, instance, err));
    *out = (mssp_interval){0, 0};
    if (someone_starts_on_target(instance)) {
        return MSSP_OK;
    }
    mssp_options defaults = options_defaults();
    problem task;
    mssp_status status = problem_build(&task, instance, options ? options : &defaults, err);
    if (status == MSSP_OK) {
        status = evaluate_on(&task, strategy, out, err);
    }
    problem_free(&task);
    return status;
}
