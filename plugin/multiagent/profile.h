/* An autonomous profile while it is searched for: how many agents of each group follow each plan.
 * It is valued from the plans' curves alone, in a time that does not grow with the agents. */
#ifndef MSSP_MULTIAGENT_PROFILE_H
#define MSSP_MULTIAGENT_PROFILE_H

#include "agent/reply.h"
#include "multiagent/problem.h"

typedef struct {
    uint32_t group, count;
    const plan_t *plan;
} assignment_t;

typedef VECTOR(assignment_t) profile_t;

/* Adds `count` agents with the curve `own` to those of `all`. */
void curve_multiply(curve_t *all, const curve_t *own, uint32_t count, window_t window);

/* At least the value of the agents whose curve this is. */
double curve_sum(const curve_t *all, window_t window);

/* The chance that none of the profile's agents has arrived. */
void profile_curve(const profile_t *profile, window_t window, curve_t *out);

/* The value of `count` agents with the curve `own` beside the others. Past the horizon it uses the
 * paper's tail bound, so it is never below the true value. */
double value_beside(const curve_t *others, const curve_t *own, uint32_t count, window_t window);

/* Adds agents, to an assignment with the same curve if there is one. Otherwise the plan is copied
 * into `owner`. Like profile_copy(), it returns false if memory ran out. */
bool profile_add(pool_t *owner, profile_t *profile, assignment_t assignment, window_t window);
bool profile_copy(pool_t *owner, profile_t *to, const profile_t *from);

/* Drops the assignments without agents. */
void profile_compact(profile_t *profile);

mssp_status profile_to_strategy(const problem_t *problem, const profile_t *profile,
                                mssp_strategy **out, mssp_error *err);

/* All agents of an autonomous strategy but `left_out`, which may be NONE. Their plans are only
 * curves, so such a profile can be replied to, but not made into a strategy again. */
mssp_status profile_of_strategy(pool_t *owner, problem_t *problem, const mssp_strategy *strategy,
                                uint32_t left_out, window_t window, profile_t *out,
                                mssp_error *err);

#endif
