/* Solving an instance whose durations are no multiples of its tick. docs/durations.md has the
 * rules. */
#ifndef MSSP_SOLVE_ROUNDED_H
#define MSSP_SOLVE_ROUNDED_H

#include "multiagent/answer.h"

/* The problem needs problem_free() even after a failure. */
mssp_status solve_rounded(problem_t *problem, const mssp_instance *instance,
                          const mssp_options *options, answer_t *answer, mssp_error *err);

/* Fails unless the user has chosen the tick, or the rounding is negligible. `what` is the subject
 * of the message. */
mssp_status require_resolution(const mssp_instance *instance, const char *what, mssp_error *err);

#endif
