/* Best replies for agents of any group, over one window of time. */
#ifndef MSSP_MULTIAGENT_SEARCH_REPLIES_H
#define MSSP_MULTIAGENT_SEARCH_REPLIES_H

#include "multiagent/search/corridors.h"
#include "multiagent/search/profile.h"

typedef struct {
    pool_t memory;
    problem_t *problem;
    window_t window;
    corridors_t *corridors; /* that the replies keep to, or NULL */
    size_t widenings;       /* of those, when `teams` were made */
    pool_t team_memory;
    reply_t *teams;
    curve_t joint;             /* scratch for a profile's joint curve */
    others_t others;           /* the input of a reply, which reads only its weights */
    plan_t found;              /* and its output */
    uint32_t likely_threshold; /* of a cvar, as a place in the window, if a bound has found one */
    size_t work, count;
} replies_t;

/* The window up to `horizon`, or as much of it as one reply can cover in a fraction of a second. */
window_t affordable_window(const problem_t *problem, size_t horizon);

/* The same, or for corridors that are open, as much of it as they can cover. */
window_t window_within(const problem_t *problem, const corridors_t *corridors, size_t horizon);

/* Stops the budget if a backward pass for each team would exceed its memory. */
bool window_fits(problem_t *problem, window_t window);

/* `corridors` may be NULL, or not open. `replies` must not move, and needs replies_close() even
 * after a failure. It is unusable if this stops the budget. */
mssp_status replies_open(replies_t *replies, problem_t *problem, window_t window,
                         corridors_t *corridors, mssp_error *err);
void replies_close(replies_t *replies);

/* Sets replies->found to the best reply to replies->others, and returns its weighted sum. Check
 * replies->memory.failed before relying on the plan. */
double best_reply(replies_t *replies, uint32_t group);

/* The two halves of best_reply(), for callers that can tell from the sum if they need the plan. */
double best_reply_cost(replies_t *replies, uint32_t group);
void best_reply_plan(replies_t *replies, uint32_t group);

/* No plan of the whole MDP costs less than this for replies->others. `known` is what
 * best_reply_cost() gave for them, or NAN. In corridors this is far dearer than that, and may widen
 * them. */
double least_reply_cost(replies_t *replies, uint32_t group, double known);

/* Sets replies->found to the group's own optimum. */
void own_optimum_reply(replies_t *replies, uint32_t group);

#endif
