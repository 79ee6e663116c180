#include "parts/part.h"

mssp_status run_part(const mssp_instance *instance, const mssp_options *options, part_work *work,
                     void *context, mssp_error *err) {
    if (someone_starts_on_target(instance)) {
        return MSSP_OK;
    }
    mssp_options defaults = options_defaults();
    problem task;
    mssp_status status = problem_build(&task, instance, options ? options : &defaults, err);
    if (status == MSSP_OK && task.limits.stopped == RUNNING) {
        status = work(&task, context, err);
    }
    if (status == MSSP_OK && task.limits.stopped != RUNNING) {
        status = FAIL(err, MSSP_ERR_TOO_LARGE, "the work was stopped by %s",
                      budget_reason(&task.limits));
    }
    problem_free(&task);
    return status;
}
