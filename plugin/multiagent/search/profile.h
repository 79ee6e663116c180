/* An autonomous profile while it is searched for: how many agents of each group follow each plan.
 * It is valued from the plans' curves alone, in a time that does not grow with the agents. */
#ifndef MSSP_MULTIAGENT_SEARCH_PROFILE_H
#define MSSP_MULTIAGENT_SEARCH_PROFILE_H

#include "agent/pass/reply.h"
#include "multiagent/problem.h"
#include "objective/tail.h"

typedef struct {
    uint32_t group, count;
    const plan_t *plan;
} assignment_t;

typedef VECTOR(assignment_t) profile_t;

/* What one more agent of a group needs to know of a profile's agents. */
typedef struct {
    const objective_t *objective;
    double *base, *slope; /* at each time of the window, G is base + slope * S of that agent */
    weights_t weights;    /* of its best reply */
    double unweighted;    /* the part of the value that those leave out */
    uint32_t team;        /* of that agent */
    waits_t waits;        /* of the others, at the horizon */
} others_t;

/* Writes what each time adds to the profile's value, and bounds the tail of that. */
void profile_curve(const problem_t *problem, const profile_t *profile, window_t window,
                   curve_t *out);

/* At least the value of the agents whose joint curve this is. */
double curve_value(const curve_t *joint, window_t window);

/* A cvar's weights begin at the value at risk, and so depend on the agent's own curve. They are
 * those for `likely_curve`. */
void profile_as_others(const problem_t *problem, const profile_t *profile, uint32_t group,
                       const double *likely_curve, window_t window, others_t *out);

/* At least the value of the others and one agent with the curve `own`. */
double value_beside(const others_t *others, const curve_t *own, window_t window);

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
