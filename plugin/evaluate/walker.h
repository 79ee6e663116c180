/* The agents of an autonomous profile, stepped forward as distributions. */
#ifndef MSSP_EVALUATE_WALKER_H
#define MSSP_EVALUATE_WALKER_H

#include "chain/chain.h"
#include "solve/problem.h"

/* The chain that a rule induces on a team's arena. Node = state * memory + memory state. */
typedef struct {
    uint32_t rule, team;
    chain process;
    wide *steps; /* the expected steps from each node; NULL until solved */
    double error;
} course;

/* Where agents may be who have not arrived. A node stays listed when its mass underflows. */
typedef struct {
    VECTOR(uint32_t) nodes;
    VECTOR(double) mass;
} spread;

/* The agents that share a plan, a start and targets. */
typedef struct {
    course *route;
    uint32_t plan, squad, count;
    const mssp_departure *next_departure, *departures_end;
    spread now;
    double survival;
} walker;

typedef struct {
    pool memory;
    const problem *task;
    course *courses;
    walker *walkers; /* those on one course are adjacent */
    uint32_t course_count, walker_count;
    uint32_t step;
    size_t work;
    uint32_t *position; /* of each node in the spread being built */
    spread next;
} crowd;

/* Places the agents on their starts. Call crowd_free() even after a failure. */
mssp_status crowd_gather(crowd *agents, const problem *task, const mssp_strategy *profile,
                         mssp_error *err);
void crowd_free(crowd *agents);

const walker *crowd_walker_of(const crowd *agents, const mssp_strategy *profile, uint32_t agent);

mssp_status crowd_step(crowd *agents, mssp_error *err);

/* The chance that nobody has arrived, leaving out one agent of `except` unless that is NULL. */
double crowd_survival(const crowd *agents, const walker *except);

static inline bool has_departures_left(const walker *group) {
    return group->next_departure != group->departures_end;
}

#endif
