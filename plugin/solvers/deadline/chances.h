/* Chances of meeting a deadline: of one agent from the backward pass, and of all together. */
#ifndef MSSP_SOLVERS_DEADLINE_CHANCES_H
#define MSSP_SOLVERS_DEADLINE_CHANCES_H

#include "agent/pass/backward.h"
#include "model/durations.h"
#include "multiagent/problem.h"
#include "objective/tally.h"

/* Which of the two a pass computes. The other is its complement, and has lost digits if small. */
typedef enum { COUNT_MISSES, COUNT_ARRIVALS } counted_t;

static inline costs_t costs_counting(counted_t counted) {
    return counted == COUNT_MISSES ? chance_of_missing(NULL) : (costs_t){.arrival_cost = -1};
}

static inline chance_t chance_of_value(counted_t counted, double value) {
    value = MIN(fabs(value), 1);
    return counted == COUNT_MISSES ? (chance_t){value, 1 - value} : (chance_t){1 - value, value};
}

/* Whether COUNT_MISSES gave a result that needs no second pass. */
static inline bool has_enough_digits(chance_t chance) {
    return chance.arrive >= 0.1;
}

/* Given the chance of an agent of group g in each[g * stride]. */
static inline chance_t joint_chance(const problem_t *problem, const chance_t *each, size_t stride) {
    tally_t tally;
    tally_start(&tally, problem->objective.quorum);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        tally_add_chance(&tally, problem->groups[g].team, each[g * stride],
                         problem->groups[g].count);
    }
    return tally_chance(&tally);
}

/* Stops the budget unless a pass, and `bytes_per_tick` beside it, can run up to the horizon. */
static inline bool horizon_fits(double horizon, size_t bytes_per_tick, budget_t *budget) {
    double bytes = horizon * (double)(bytes_per_tick + 4 * sizeof(double));
    if (horizon > MAX_TICKS / 2.0 || bytes > (double)budget->memory) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
    return budget->stopped == RUNNING;
}

#endif
