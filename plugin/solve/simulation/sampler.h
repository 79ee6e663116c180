/* What the parts of a simulation share. They work on the model's own branches, and use no code of
 * the solvers or of evaluation, so sampling is a check on both. */
#ifndef MSSP_SOLVE_SIMULATION_SAMPLER_H
#define MSSP_SOLVE_SIMULATION_SAMPLER_H

#include "model/instance.h"
#include "model/strategy.h"
#include "support/budget.h"
#include "support/random.h"

typedef struct {
    const mssp_instance *instance;
    const mssp_strategy *strategy;
    const durations_t *durations; /* NULL if the instance counts steps */
    budget_t *budget; /* once it has stopped, the present run ends at once and means nothing */
    ending_t ending;
    uint64_t max_ticks;
    random_source_t random;
    bool *has_path; /* teams x states, under a timed table: whether a target can be reached */

    /* The rest has an entry for each agent. */
    uint32_t *states, *memories, *choices;
    uint64_t *ticks;    /* on its clock when it entered its state */
    double *times;      /* the same moment, in the reward's unit */
    bool *is_out;       /* whether it has arrived, or can no longer do so in time */
    uint32_t *progress; /* as in a timed table */
    uint32_t *branches; /* of the model, that its move under way will turn out to take */
    double
        *arrival_times; /* of the first `arrivals` agents to be seen arriving, in ascending order */
    uint32_t arrivals;
} sampler_t;

typedef struct {
    double time;
    bool has_arrived; /* otherwise the run was cut off */
} run_t;

/* How a move turns out. */
typedef struct {
    uint32_t branch; /* among all of the model's */
    uint32_t memory;
} outcome_t;

/* For an agent whose rule is deterministic. */
mssp_move planned_move(const sampler_t *sampler, uint32_t agent, uint64_t tick, uint32_t state);

/* The move of an agent that follows its plan. */
mssp_move draw_move(sampler_t *sampler, uint32_t agent, uint64_t tick);

/* Returns a branch's number among all of the model's. */
uint32_t draw_branch(sampler_t *sampler, uint32_t state, uint32_t choice);

/* Puts an agent in a state, or among those that have arrived if that is its target. */
void enter_state(sampler_t *sampler, uint32_t agent, uint32_t state);

bool has_arrived(const sampler_t *sampler, uint32_t agent);
bool run_is_over(const sampler_t *sampler);

static inline bool is_timer(const sampler_t *sampler, uint32_t agent) {
    return sampler->ending.has_timer && agent + 1 == sampler->strategy->agents;
}

static inline const mssp_rule *rule_of_agent(const mssp_strategy *strategy, uint32_t agent) {
    return &strategy->rules.at[strategy->plans.at[strategy->plan_of[agent]].rule];
}

/* Counts the drawing of so many moves. */
static inline bool sampler_must_stop(const sampler_t *sampler, size_t moves) {
    enum { MOVE_WORK = 20 };
    return budget_spend(sampler->budget, MOVE_WORK * moves);
}

#endif
