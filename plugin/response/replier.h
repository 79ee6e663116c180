/* Best replies for every squad over one window. */
#ifndef MSSP_RESPONSE_REPLIER_H
#define MSSP_RESPONSE_REPLIER_H

#include "response/timeline.h"

typedef struct {
    pool memory;
    problem *task;
    window span;
    timeline *lines; /* one for each team */
    weights others;  /* the input of a reply */
    reply found;     /* and its output */
    size_t work, replies;
} replier;

/* The window up to `horizon`, or as much of it as one reply can cover in a fraction of a second. */
window affordable_window(const problem *task, size_t horizon);

/* Release desk->memory even after a failure. The desk is unusable if this stops the budget. */
mssp_status replier_open(replier *desk, problem *task, window span, mssp_error *err);

/* Sets desk->found to the best reply to desk->others, and returns its weighted sum. Check
 * desk->memory.failed before keeping its departures. */
double best_reply(replier *desk, uint32_t squad_index);

/* Sets desk->found to the squad's own optimum. */
void own_reply(replier *desk, uint32_t squad_index);

#endif
