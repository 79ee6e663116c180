#include "multiagent/value/strategy.h"

#include "model/strategy.h"
#include "multiagent/value/exact.h"
#include "multiagent/value/profile.h"
#include "multiagent/value/table.h"
#include "support/rational.h"

mssp_status evaluate_strategy(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                              mssp_error *err) {

    const mssp_table *table = mssp_strategy_table(strategy);
    if (table && table->rows > 0) {
        return evaluate_table(problem, strategy, out, err);
    }
    evaluation_t found;
    TRY(evaluate_profile(problem, strategy, &found, err));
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
    problem_t problem;
    mssp_status status = problem_build(&problem, instance, options ? options : &defaults, err);
    if (status == MSSP_OK) {
        problem.budget.progress.phase = "evaluation";
        status = evaluate_strategy(&problem, strategy, out, err);
    }
    problem_free(&problem);
    return status;
}

static mssp_status evaluate_rationally(const mssp_instance *instance, const mssp_strategy *strategy,
                                       const mssp_options *options, mpq_t value, bool *finite,
                                       mssp_error *err) {
    problem_t problem;
    mssp_status status = problem_build(&problem, instance, options, err);
    if (status == MSSP_OK) {
        status = exact_value_alone(&problem, strategy, value, finite, err);
    }
    if (status == MSSP_OK && problem.budget.stopped != RUNNING) {
        status = FAIL(err, MSSP_ERR_TOO_LARGE, "exact evaluation was stopped by %s",
                      budget_reason(&problem.budget));
    }
    problem_free(&problem);
    return status;
}

mssp_status mssp_evaluate_exact(const mssp_instance *instance, const mssp_strategy *strategy,
                                const mssp_options *options, char **out, double *rounded,
                                mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(strategy, instance, err));
    mssp_options defaults = options_defaults();
    bool finite = true;
    mpq_t value;
    mpq_init(value);
    mssp_status status =
        someone_starts_on_target(instance)
            ? MSSP_OK
            : evaluate_rationally(instance, strategy, options ? options : &defaults, value, &finite,
                                  err);
    if (status == MSSP_OK && finite) {
        *out = rational_text(value);
        status = *out ? MSSP_OK : FAIL_MEMORY(err);
    }
    if (rounded) {
        *rounded = finite ? rational_nearest(value) : INFINITY;
    }
    mpq_clear(value);
    return status;
}
