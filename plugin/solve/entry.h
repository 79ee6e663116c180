/* What the public functions that work on an instance share. */
#ifndef MSSP_SOLVE_ENTRY_H
#define MSSP_SOLVE_ENTRY_H

#include "multiagent/problem.h"

typedef mssp_status problem_work_t(problem_t *problem, void *context, mssp_error *err);

/* Builds the problem, calls `work` on it, and frees it. NULL `options` are the defaults. If an
 * agent starts on a target there is no problem to build, and this does nothing. */
mssp_status with_problem(const mssp_instance *instance, const mssp_options *options,
                         problem_work_t *work, void *context, mssp_error *err);

/* The same for a function that has no way to return part of an answer. Being stopped is then a
 * failure, whose message calls the work `name`. */
mssp_status with_problem_unless_stopped(const mssp_instance *instance, const mssp_options *options,
                                        const char *name, problem_work_t *work, void *context,
                                        mssp_error *err);

#endif
