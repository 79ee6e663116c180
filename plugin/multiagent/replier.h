/* Best replies for every group over one window. */
#ifndef MSSP_MULTIAGENT_REPLIER_H
#define MSSP_MULTIAGENT_REPLIER_H

#include "agent/timeline.h"

typedef struct {
    pool_t memory;
    problem_t *problem;
    window_t span;
    timeline_t *lines; /* one for each team */
    weights_t others;  /* the input of a reply */
    reply_t found;     /* and its output */
    size_t work, replies;
} replier_t;

/* The window up to `horizon`, or as much of it as one reply can cover in a fraction of a second. */
window_t affordable_window(const problem_t *problem, size_t horizon);

/* Release desk->memory even after a failure. The desk is unusable if this stops the budget. */
mssp_status replier_open(replier_t *desk, problem_t *problem, window_t span, mssp_error *err);

/* Sets desk->found to the best reply to desk->others, and returns its weighted sum. Check
 * desk->memory.failed before keeping its departures. */
double best_reply(replier_t *desk, uint32_t group_index);

/* Sets desk->found to the group's own optimum. */
void own_reply(replier_t *desk, uint32_t group_index);

#endif
