/* One agent's best reply: the plan that minimises a weighted sum of its curve.
 *
 * With the other agents fixed, every objective is such a sum of w(t) S(t), where S is this agent's
 * chance of not having arrived by t. A deterministic plan with a clock minimises it. The backward
 * pass finds the least sum, and the forward pass reads the plan off it, wherever the agent can be.
 * Once it is too late to arrive by the horizon, the plan follows the agent's own optimum. */
#ifndef MSSP_AGENT_PASS_REPLY_H
#define MSSP_AGENT_PASS_REPLY_H

#include <mssp/strategy.h>

#include "agent/optimum.h"
#include "agent/pass/backward.h"
#include "agent/pass/forward.h"
#include "agent/quotient.h"

/* The times that tell strategies apart: the run cannot end before `first`. */
typedef struct {
    uint32_t first, horizon;
} window_t;

static inline uint32_t window_size(window_t window) {
    return window.horizon - window.first + 1;
}

/* Room for the rounding of a reply's weighted sum, as a share of the sum of its weights. */
static inline double window_rounding(window_t window) {
    return 1e-15 * window.horizon;
}

/* One agent's chance of not having arrived. */
typedef struct {
    double *survival; /* by time t, at index t - first of a window */
    double remaining; /* at least the sum of that chance from the horizon on */
} curve_t;

/* What an agent pays for not having arrived. */
typedef struct {
    /* For each time of a window. That of the horizon is paid for each later tick too. */
    double *at;
    double most_beyond; /* the most that it pays in all from the horizon on */
} weights_t;

/* A plan that follows the agent's own optimum but for its departures. */
typedef struct {
    curve_t curve;
    VECTOR(mssp_departure) departures;
} plan_t;

/* Is told of each move of a plan, as a place that could be banned, and of its chance. */
typedef void move_watcher_t(void *context, ban_t move, double mass);

/* The best choice in a state that can arrive in the ticks `left`. */
typedef uint32_t best_choice_t(const void *context, uint32_t state, uint32_t left);

/* How a plan is read off. A zeroed one takes every departure that gains more than rounding. */
typedef struct {
    double least_gain; /* a departure that gains no more is left out */
    double spare_gain; /* further ones are left out, as long as they gain less than this together */
    double least_ticks; /* mass that is expected to need fewer, times itself, counts as late */
    bool
        passes_exits; /* whether it notes what an exit would gain, and then stays in the corridor */
    best_choice_t *best_choice; /* if not NULL, this decides in place of the backward pass */
    move_watcher_t *watch;      /* may be NULL */
    void *context;              /* of those two */
} reading_t;

typedef struct {
    const quotient_t *quotient;
    const optimum_t *optimum;
    window_t window;
    backward_t *backward;
    forward_t forward; /* at the end of the last plan */
    forward_scratch_t scratch;
    struct last_visit *visits; /* for each state, if there are durations */
    size_t plans;              /* that have been read */
    bool has_values;           /* whether the last backward pass ran to its end */
    bans_t bans;               /* may be set before a reply */
} reply_t;

/* All of these allocate from `owner`, and report failure in owner->failed. */
reply_t reply_new(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                  window_t window, budget_t *budget);

/* The same with a pass from the starts that has the window's horizon. */
reply_t reply_with_pass(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                        window_t window, backward_t *pass, budget_t *budget);

/* The least cost from `start`, which often shows that the plan is not needed. If the budget stops
 * the pass this is 0, and the plan is the own optimum. */
double reply_with_costs(reply_t *reply, const costs_t *costs, uint32_t start);

/* The same for the weighted sum over the window, to which 0 is a lower bound. */
double reply_cost(reply_t *reply, const weights_t *weights, uint32_t start);

/* Fills `out`, whose curve must have room, with the reply whose cost was found last. Returns false
 * if the budget stopped that, in which case the curve is only an upper bound. */
bool reply_read_plan(reply_t *reply, uint32_t start, reading_t reading, plan_t *out);

/* The same, leaving out the departures whose gain cannot show in the cost. */
void reply_plan(reply_t *reply, uint32_t start, move_watcher_t *watch, void *context, plan_t *out);

/* In a corridor with exits: the most that any plan read so far has gained by the exit of `state`.
 */
double reply_exit_gain(const reply_t *reply, uint32_t state);

/* Fills `out` with the agent's own optimum. */
void reply_with_optimum(reply_t *reply, uint32_t start, plan_t *out);

#endif
