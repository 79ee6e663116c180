/* Instances that the library derives from others. */
#ifndef MSSP_MODEL_INSTANCE_H
#define MSSP_MODEL_INSTANCE_H

#include <mssp/question.h>

#include "model/durations.h"

/* How an instance counts time. */
typedef struct {
    const char *tick; /* NULL if it counts steps */
    uint32_t reward;
    rounding_t rounding;
    bool is_chosen; /* whether the tick counts as a resolution that the user chose */
    bool is_noisy;  /* as in durations_t, even if the new durations are whole ticks */
    bool is_timed;  /* whether tables are timed ones even if all moves take one tick */
} grid_t;

grid_t instance_grid(const mssp_instance *instance);

/* The same agents and question on another grid. */
mssp_status instance_with_grid(const mssp_instance *instance, grid_t grid, mssp_instance **out,
                               mssp_error *err);

/* mssp_instance_new(), with a question and a grid. */
mssp_status instance_build(const mssp_model *model, const mssp_agents *groups, size_t group_count,
                           const mssp_question *question, grid_t grid, mssp_instance **out,
                           mssp_error *err);

/* When a run is over. */
typedef struct {
    uint32_t arrivals; /* that it takes */
    /* For several arrivals, transform/reduce.h sets these two. */
    uint32_t arrived; /* a dead end of the model that holds the agents who have arrived, or NONE */
    bool has_timer;   /* whether the last agent is a timer, whose arrival is enough */
} ending_t;

/* The curve of several arrivals counts either the agents that have arrived, or those that have not,
 * up to this many. */
enum { MAX_COUNTED = 1024 };

ending_t instance_ending(const mssp_instance *instance);

/* For an instance that nobody else holds yet. */
void instance_set_ending(mssp_instance *instance, ending_t ending);

/* A further reference, to be released with mssp_instance_free(). */
mssp_instance *instance_retain(const mssp_instance *instance);

/* One of the instance's agents, as a group of its own. */
static inline mssp_agents instance_agent(const mssp_instance *instance, uint32_t agent) {
    const mssp_state_set *targets =
        mssp_instance_targets(instance, mssp_instance_team(instance, agent));
    return (mssp_agents){1, mssp_instance_start(instance, agent), targets->states, targets->count};
}

/* For CLOSED_BY. */
static inline void instance_let_go(mssp_instance **instance) {
    mssp_instance_free(*instance);
}

#endif
