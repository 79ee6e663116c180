#include "solve/entry.h"

mssp_status with_problem(const mssp_instance *instance, const mssp_options *options,
                         problem_work_t *work, void *context, mssp_error *err) {
    return with_problem_unless_stopped(instance, options, NULL, work, context, err);
}

/* Without a `name`, the work copes with a stopped budget itself. */
mssp_status with_problem_unless_stopped(const mssp_instance *instance, const mssp_options *options,
                                        const char *name, problem_work_t *work, void *context,
                                        mssp_error *err) {
    if (someone_starts_on_target(instance)) {
        return MSSP_OK;
    }
    mssp_options defaults = options_defaults();
    problem_t problem;
    mssp_status status = problem_build(&problem, instance, options ? options : &defaults, err);
    if (status == MSSP_OK && (!name || problem.budget.stopped == RUNNING)) {
        status = work(&problem, context, err);
    }
    if (status == MSSP_OK && name && problem.budget.stopped != RUNNING) {
        status = FAIL(err, MSSP_ERR_TOO_LARGE, "%s was stopped by %s", name,
                      budget_reason(&problem.budget));
    }
    problem_free(&problem);
    return status;
}
