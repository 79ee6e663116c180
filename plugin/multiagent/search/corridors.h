/* Searching a large problem in a corridor for each team: see agent/corridor.h.
 *
 * The first corridors hold the floor's own plans. Replies within them are quick, and are real
 * plans, but prove nothing. A bound takes a reply on the whole MDP, and what that finds is added.
 */
#ifndef MSSP_MULTIAGENT_SEARCH_CORRIDORS_H
#define MSSP_MULTIAGENT_SEARCH_CORRIDORS_H

#include "agent/corridor.h"
#include "agent/pass/reply.h"
#include "multiagent/search/floor.h"

/* A zeroed one stands for none. */
typedef struct {
    pool_t memory;
    corridor_t *teams;
    reply_t *whole;  /* for each team */
    window_t window; /* of those replies, which is as long as the floors are */
    weights_t weights;
    plan_t found;
    size_t widenings; /* how often a reply has added to a corridor */
} corridors_t;

/* Takes over the floors' tables, which must be in its memory. If there are none, it stays as it is.
 */
mssp_status corridors_open(corridors_t *corridors, problem_t *problem, floors_t *floors,
                           mssp_error *err);
void corridors_close(corridors_t *corridors);

/* The least cost of any plan of the whole MDP, for the weights of a `window` that begins as the
 * corridors' does. Later times than theirs count for nothing. If it is below `known`, the plan's
 * choices join the corridor. Failure shows in corridors->memory. */
double reply_on_whole(corridors_t *corridors, const group_t *group, const double *weights,
                      window_t window, double known);

#endif
