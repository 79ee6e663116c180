/* The agents of an autonomous profile, stepped forward as distributions. */
#ifndef MSSP_MULTIAGENT_VALUE_WALKER_H
#define MSSP_MULTIAGENT_VALUE_WALKER_H

#include "multiagent/problem.h"
#include "numeric/chain.h"

/* The chain that a rule induces on a team's MDP. Node = state * memory + memory state. */
typedef struct {
    uint32_t rule, team;
    chain_t chain;
    wide_t *steps; /* the expected steps from each node; NULL until solved */
    double error;
} course_t;

/* Where agents may be who have not arrived. A node stays listed when its mass underflows. */
typedef struct {
    VECTOR(uint32_t) nodes;
    VECTOR(double) mass;
} spread_t;

/* The agents that share a plan, a start and targets. */
typedef struct {
    course_t *route;
    uint32_t plan, group, count;
    const mssp_departure *next_departure, *departures_end;
    spread_t now;
    double survival;
} walker_t;

typedef struct {
    pool_t memory;
    const problem_t *problem;
    course_t *courses;
    walker_t *walkers; /* those on one course are adjacent */
    uint32_t course_count, walker_count;
    uint32_t step;
    size_t work;
    uint32_t *position; /* of each node in the spread being built */
    spread_t next;
} crowd_t;

/* Places the agents on their starts. Call crowd_free() even after a failure. */
mssp_status crowd_gather(crowd_t *agents, const problem_t *problem, const mssp_strategy *profile,
                         mssp_error *err);
void crowd_free(crowd_t *agents);

const walker_t *crowd_walker_of(const crowd_t *agents, const mssp_strategy *profile,
                                uint32_t agent);

mssp_status crowd_step(crowd_t *agents, mssp_error *err);

/* The chance that nobody has arrived, leaving out one agent of `except` unless that is NULL. */
double crowd_survival(const crowd_t *agents, const walker_t *except);

static inline bool has_departures_left(const walker_t *group) {
    return group->next_departure != group->departures_end;
}

#endif
