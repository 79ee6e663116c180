/* One agent's best reply to the others.
 *
 * With the others fixed, the value is the sum over t of w(t) S(t), where S is this agent's chance
 * of not having arrived and w the product of the others' chances. A deterministic plan with a clock
 * minimises that sum: the backward pass finds it, and the forward pass gives its curve. Once it is
 * too late to arrive by the horizon, the plan follows the agent's own optimum. */
#ifndef MSSP_AGENT_REPLY_H
#define MSSP_AGENT_REPLY_H

#include <mssp/strategy.h>

#include "agent/backward.h"
#include "agent/forward.h"
#include "agent/optimum.h"
#include "agent/quotient.h"

/* The times that tell strategies apart: nobody can arrive before `first`. */
typedef struct {
    uint32_t first, horizon;
} window_t;

static inline uint32_t window_size(window_t window) {
    return window.horizon - window.first + 1;
}

/* The chance of not having arrived, of one agent or of all of several. */
typedef struct {
    double *survival; /* by time t, at index t - first of a window */
    double remaining; /* at least the sum of that chance from the horizon on */
} curve_t;

/* A plan that follows the agent's own optimum but for its departures. */
typedef struct {
    curve_t curve;
    VECTOR(mssp_departure) departures;
} plan_t;

/* Room for the rounding of a reply's weighted sum, as a share of the sum of its weights. */
static inline double window_rounding(window_t window) {
    return 1e-15 * window.horizon;
}

/* Is told of each move of a plan, as a place that could be banned, and of its chance. */
typedef void move_watcher_t(void *context, ban_t move, double mass);

typedef struct {
    const quotient_t *quotient;
    const optimum_t *optimum;
    window_t window;
    backward_t backward;
    forward_t forward;
    forward_scratch_t scratch;
    struct last_visit *visits; /* for each state, if there are durations */
    size_t traces;
    bool was_stopped; /* the last backward pass */
    /* These may be set before a reply. */
    bans_t bans;
    move_watcher_t *watch;
    void *watch_context;
    /* May be NULL. If it stops a reply, the plan is the own optimum and the cost 0, a lower bound.
     */
    budget_t *budget;
} reply_t;

/* All of these allocate from `owner`, and report failure in owner->failed. */
reply_t reply_new(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                  window_t window);

/* The best reply's weighted sum over the window. That often shows that its plan is not needed. */
double reply_cost(reply_t *reply, const curve_t *others, uint32_t start);

/* Fills `out`, whose curve must have room, with the reply whose cost was found last. */
void reply_plan(reply_t *reply, uint32_t start, plan_t *out);

/* Fills `out` with the agent's own optimum. */
void reply_with_optimum(reply_t *reply, uint32_t start, plan_t *out);

#endif
