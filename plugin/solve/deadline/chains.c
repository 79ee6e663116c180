#include "solve/deadline/chains.h"

#include <mssp/product.h>

#include "model/strategy.h"
#include "multiagent/value/cohorts.h"

/* Without a `tick` the agent counts steps. */
typedef struct {
    uint32_t reward;
    const char *tick;
    rounding_t rounding;
} timing_t;

static mssp_status new_instance(const mssp_model *model, mssp_agents agent, timing_t timing,
                                mssp_instance **out, mssp_error *err) {
    TRY(mssp_instance_new(model, &agent, 1, out, err));
    if (!timing.tick) {
        return MSSP_OK;
    }
    mssp_instance *untimed = *out;
    mssp_status status =
        instance_with_rounding(untimed, timing.reward, timing.tick, timing.rounding, out, err);
    mssp_instance_free(untimed);
    return status;
}

static timing_t timing_of(const mssp_instance *instance, rounding_t rounding) {
    const durations_t *durations = instance_durations(instance);
    return durations ? (timing_t){durations->reward, durations->tick, rounding} : (timing_t){0};
}

mssp_status lone_instance(const mssp_instance *instance, uint32_t team, uint32_t start,
                          rounding_t rounding, mssp_instance **out, mssp_error *err) {
    const mssp_state_set *targets = mssp_instance_targets(instance, team);
    return new_instance(mssp_instance_model(instance),
                        (mssp_agents){1, start, targets->states, targets->count},
                        timing_of(instance, rounding), out, err);
}

static bool poll_budget(void *budget, const mssp_progress *progress) {
    (void)progress;
    return budget_poll(budget);
}

/* The model is built on the problem's time. *out is NULL if that runs out. */
static mssp_status induce_model(const problem_t *problem, budget_t *budget,
                                const mssp_instance *instance, const mssp_strategy *strategy,
                                mssp_model **out, mssp_error *err) {
    mssp_options options = *problem->options;
    options.time_limit = 0;
    mssp_options_set_monitor(&options, poll_budget, budget);
    mssp_status status =
        mssp_induced_model(instance, strategy, MSSP_PRODUCT_SYMMETRIC, &options, out, err);
    return status == MSSP_ERR_TOO_LARGE && budget->stopped != RUNNING ? MSSP_OK : status;
}

/* An induced model has its goal in state 0, its start in state 1, and one reward at most. */
static mssp_status add_chain(chains_t *chains, const problem_t *problem,
                             const mssp_instance *instance, const mssp_strategy *strategy,
                             uint32_t count, mssp_error *err) {
    static const uint32_t goal = 0;
    mssp_model *model = NULL;
    if (!fleet_is_stopped(&chains->fleet)) {
        TRY(induce_model(problem, chains->fleet.budget, instance, strategy, &model, err));
    }
    if (!model) {
        return MSSP_OK;
    }
    uint32_t index = chains->fleet.team_count++;
    lone_chain_t *chain = &chains->at[index];
    timing_t timing = {0, timing_of(instance, ROUND_NEAREST).tick, ROUND_NEAREST};
    mssp_status status =
        new_instance(model, (mssp_agents){1, 1, &goal, 1}, timing, &chain->instance, err);
    mssp_model_free(model);
    TRY(status);
    TRY(problem_build_within(&chain->problem, chain->instance, problem->options, &problem->budget,
                             err));
    chains->fleet.teams[index] = (fleet_team_t){chain->instance, chain->problem.teams, index};
    chains->fleet.groups[chains->fleet.group_count++] = (group_t){index, 0, count};
    return MSSP_OK;
}

static mssp_status lone_strategy(const mssp_instance *instance, const mssp_strategy *profile,
                                 mssp_plan plan, mssp_strategy **out, mssp_error *err) {
    uint32_t index = 0;
    TRY(mssp_strategy_new(mssp_instance_model(instance), 1, out, err));
    TRY(mssp_strategy_add_rule(*out, mssp_strategy_rule(profile, plan.rule), &plan.rule, err));
    TRY(mssp_strategy_add_plan(*out, &plan, &index, err));
    return strategy_adopt_clock(*out, instance, err);
}

static mssp_status add_cohort(chains_t *chains, const cohorts_t *cohorts, const cohort_t *cohort,
                              rounding_t rounding, mssp_error *err) {
    const problem_t *problem = cohorts->problem;
    const group_t *group = &problem->groups[cohort->group];
    uint32_t start = problem->teams[group->team].mdp.model_state[group->start];
    mssp_instance *instance = NULL;
    mssp_strategy *strategy = NULL;
    TRY(lone_instance(problem->instance, group->team, start, rounding, &instance, err));
    mssp_status status =
        lone_strategy(instance, cohorts->strategy,
                      *mssp_strategy_plan(cohorts->strategy, cohort->plan), &strategy, err);
    if (status == MSSP_OK) {
        status = add_chain(chains, problem, instance, strategy, cohort->count, err);
    }
    mssp_strategy_free(strategy);
    mssp_instance_free(instance);
    return status;
}

static mssp_status make_room(chains_t *chains, size_t count, mssp_error *err) {
    pool_t *memory = &chains->numbers.memory;
    chains->at = POOL_NEW(memory, lone_chain_t, count);
    chains->fleet.teams = POOL_NEW(memory, fleet_team_t, count);
    chains->fleet.groups = POOL_NEW(memory, group_t, count);
    return memory->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status chains_open(chains_t *chains, problem_t *problem, rounding_t rounding,
                        const mssp_strategy *strategy, mssp_error *err) {
    *chains = (chains_t){.fleet.budget = &problem->budget};
    if (strategy->table.rows > 0) {
        TRY(make_room(chains, 1, err));
        return add_chain(chains, problem, problem->instance, strategy, 1, err);
    }
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, strategy, err);
    if (status == MSSP_OK) {
        status = make_room(chains, cohorts.count, err);
    }
    for (uint32_t i = 0; status == MSSP_OK && i < cohorts.count; i++) {
        status = add_cohort(chains, &cohorts, &cohorts.at[i], rounding, err);
    }
    pool_release(&cohorts.memory);
    return status;
}

void chains_close(chains_t *chains) {
    for (uint32_t i = 0; i < chains->fleet.team_count; i++) {
        problem_free(&chains->at[i].problem);
        mssp_instance_free(chains->at[i].instance);
    }
    number_pool_release(&chains->numbers);
}
