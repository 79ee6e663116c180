/* What the functions of mssp/parts.h share. */
#ifndef MSSP_SOLVE_PARTS_PART_H
#define MSSP_SOLVE_PARTS_PART_H

#include <mssp/parts.h>

#include "multiagent/problem.h"

typedef mssp_status part_work_t(problem_t *problem, void *context, mssp_error *err);

/* Builds the problem and runs `work` on it, unless an agent starts on a target. Being stopped is a
 * failure here, since a part has no status to say so in. */
mssp_status run_part(const mssp_instance *instance, const mssp_options *options, part_work_t *work,
                     void *context, mssp_error *err);

#endif
