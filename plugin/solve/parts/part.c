#include "solve/parts/part.h"

mssp_status run_part(const mssp_instance *instance, const mssp_options *options, part_work_t *work,
                     void *context, mssp_error *err) {
    if (someone_starts_on_target(instance)) {
        return MSSP_OK;
    }
    mssp_options defaults = options_defaults();
    problem_t problem;
    mssp_status status = problem_build(&problem, instance, options ? options : &defaults, err);
    if (status == MSSP_OK && problem.budget.stopped == RUNNING) {
        status = work(&problem, context, err);
    }
    if (status == MSSP_OK && problem.budget.stopped != RUNNING) {
        status = FAIL(err, MSSP_ERR_TOO_LARGE, "the work was stopped by %s",
                      budget_reason(&problem.budget));
    }
    problem_free(&problem);
    return status;
}
