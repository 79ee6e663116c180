/* An instance as solvers see it: an arena and an own optimum for each team, and like agents
 * counted together. */
#ifndef MSSP_SOLVE_PROBLEM_H
#define MSSP_SOLVE_PROBLEM_H

#include <mssp/strategy.h>

#include "single/optimum.h"
#include "support/error.h"

typedef struct {
    arena field;
    optimum own;
} team;

/* The agents that share a start and targets. */
typedef struct {
    uint32_t team, start, count; /* the start is an arena state */
} squad;

typedef struct {
    pool memory;
    const mssp_instance *instance;
    const mssp_options *options;
    budget limits;
    uint32_t agents, team_count, squad_count;
    team *teams;
    squad *squads;
    uint32_t *squad_of; /* for each agent */
} problem;

/* Whether the value is 0. Such an instance has no problem to build. */
bool someone_starts_on_target(const mssp_instance *instance);

/* Call problem_free() even after a failure. */
mssp_status problem_build(problem *task, const mssp_instance *instance, const mssp_options *options,
                          mssp_error *err);
void problem_free(problem *task);

static inline const team *team_of(const problem *task, uint32_t squad_index) {
    return &task->teams[task->squads[squad_index].team];
}

/* The first step at which anyone can arrive, or NONE. */
uint32_t earliest_arrival(const problem *task);

/* Adds a deterministic rule given as the arena's choice for each of its states. */
mssp_status add_arena_rule(mssp_strategy *strategy, const arena *field, const uint32_t *choice,
                           uint32_t *index, mssp_error *err);

#endif
