/* The value of an autonomous profile under the true durations, where the problem has rounded ones.
 *
 * That value lies between those with all durations rounded down and up on a finer grid. The upper
 * end depends on the grid, so profiles compare only on the same one. The first call on a problem
 * therefore chooses the grid, and all later calls keep it. On a large problem the drift of
 * multiagent/value/drift.h stands in for the grid. Values are in the problem's ticks. */
#ifndef MSSP_SOLVE_TRUE_VALUE_H
#define MSSP_SOLVE_TRUE_VALUE_H

#include "multiagent/value/profile.h"

/* Whether a value may change with the rounding. */
bool rounding_matters(const mssp_instance *instance);

/* value_in_ticks(), if it does not. */
mssp_status value_truly(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                        mssp_error *err);

typedef struct {
    const mssp_strategy *profile;
    evaluation_t found;
} valued_profile_t;

enum { MAX_COMPARED_PROFILES = 3 };

/* Turns values with the problem's rounded durations into bounds on the true values. All upper
 * bounds come from one grid, also if the budget stops on the way. `work` is about what one of
 * the given values took. */
mssp_status bound_true_values(problem_t *problem, valued_profile_t *profiles, size_t count,
                              size_t work, mssp_error *err);

/* Narrows such a value from below. */
mssp_status raise_true_value(problem_t *problem, valued_profile_t *valued, size_t work,
                             mssp_error *err);

/* Whether the budget has stopped, and an evaluation of this much work is too slow to repeat. */
bool is_too_slow_after_stop(const problem_t *problem, size_t work);

#endif
