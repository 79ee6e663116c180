/* An MDP unrolled in time, on which one agent's best reply is a single backward pass.
 *
 * It holds only the (state, step) pairs that can be reached. A pair from which no target can be
 * reached by the horizon is a leaf: there the agent follows its own optimum, whose remaining steps
 * are known. */
#ifndef MSSP_AGENT_TIMELINE_H
#define MSSP_AGENT_TIMELINE_H

#include "multiagent/problem.h"

/* The steps that tell strategies apart: nobody can arrive before `first`. A curve or a weight for
 * step t is at index t - first, and there are horizon - first + 1 of them. */
typedef struct {
    uint32_t first, horizon;
} window_t;

static inline uint32_t window_size(window_t span) {
    return span.horizon - span.first + 1;
}

/* What the other agents make of one agent's lateness. */
typedef struct {
    double *survival; /* the chance that none of them has arrived */
    double remaining; /* at least the sum of that chance from the horizon on */
} weights_t;

typedef struct {
    double *survival;
    double remaining; /* the sum of the survival chance from the horizon on */
    VECTOR(mssp_departure) departures;
} reply_t;

typedef struct {
    uint32_t state, step, first_edge;
} moment_t;

typedef struct {
    const team_t *team;
    window_t span;
    VECTOR(moment_t) moments; /* in order of steps; the starts keep their MDP numbers */
    VECTOR(uint32_t) next;    /* one for each MDP edge of each moment that is no leaf */
    double *cost, *mass;
    float *advantage; /* of `choice` over the own optimum's, as a share of `cost` */
    uint32_t *choice;
} timeline_t;

static inline bool timeline_is_leaf(const timeline_t *line, moment_t at) {
    return (size_t)at.step + line->team->mdp.distance[at.state] > line->span.horizon;
}

/* An upper estimate of the edges that timeline_build() would make. */
size_t timeline_edges(const mdp_t *mdp, uint32_t horizon);

mssp_status timeline_build(pool_t *owner, const team_t *team, window_t span, timeline_t *out,
                           mssp_error *err);

/* Finds the strategy that minimises the weighted sum of its survival chances, from every start at
 * once. That sum is then line->cost[start]. */
void timeline_optimise(timeline_t *line, const weights_t *others);

/* Follows that strategy from `start`. False if memory ran out. */
bool timeline_trace(pool_t *owner, timeline_t *line, uint32_t start, reply_t *out);

/* Makes the next trace follow the own optimum. */
void timeline_forget(timeline_t *line);

#endif
