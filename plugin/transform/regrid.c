/* With the clock in the state, the new model begins with the states of the old one, which serve an
 * agent once its departures are over. After them comes a state with one choice for each moment
 * before that. */
#include "transform/regrid.h"

#include <mssp/builder.h>
#include <stdlib.h>
#include <string.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "support/rational.h"

/* In the builder, in the model and in the MDP made of that. */
enum { BYTES_PER_MOMENT = 400 };

/* Of adding a state to the builder, with its branches and rewards. */
enum { STATE_WORK = 1000 };

/* The agent is the first with its plan and targets, and stands for all of them. */
typedef struct {
    uint32_t agent, state, time;
} moment_t;

typedef struct {
    pool_t memory;
    const mssp_instance *instance;
    const mssp_strategy *profile;
    const mssp_model *model;
    const durations_t *durations;
    name_table_t moments;
    mssp_builder *builder;
    budget_t *budget;
} unfolding_t;

static uint32_t state_count(const unfolding_t *unfolding) {
    return unfolding->model->states + names_count(&unfolding->moments);
}

/* The new model's state for a moment. Failure shows in the pool. */
static uint32_t state_at(unfolding_t *unfolding, moment_t moment) {
    const mssp_plan *plan =
        &unfolding->profile->plans.at[unfolding->profile->plan_of[moment.agent]];
    bool is_over = plan->departure_count == 0 ||
                   moment.state == instance_ending(unfolding->instance).arrived ||
                   moment.time > plan->departures[plan->departure_count - 1].step ||
                   mssp_instance_is_target(unfolding->instance, moment.agent, moment.state);
    uint32_t number = is_over ? NONE
                              : names_add(&unfolding->memory, &unfolding->moments,
                                          (const char *)&moment, sizeof moment);
    return number == NONE ? moment.state : unfolding->model->states + number;
}

/* What a state of the new model copies. The moment's agent is NONE for a state of the old one. */
typedef struct {
    moment_t moment;
    uint32_t first_choice, choices;
} source_t;

static source_t source_of(const unfolding_t *unfolding, uint32_t state) {
    const mssp_model *model = unfolding->model;
    if (state < model->states) {
        return (source_t){{NONE, state, 0}, 0, mssp_model_choice_count(model, state)};
    }
    moment_t at;
    memcpy(&at, names_at(&unfolding->moments, state - model->states), sizeof at);
    return (source_t){
        at, mssp_strategy_move(unfolding->profile, at.agent, at.time, at.state, 0).choice, 1};
}

static uint32_t successor_of(unfolding_t *unfolding, moment_t from, uint32_t branch) {
    uint32_t state = unfolding->model->branches.successor[branch];
    size_t time = (size_t)from.time + unfolding->durations->ticks[branch];
    return from.agent == NONE || time >= NONE
               ? state
               : state_at(unfolding, (moment_t){from.agent, state, (uint32_t)time});
}

static const uint32_t *branches_of(const unfolding_t *unfolding, source_t source, uint32_t choice) {
    const mssp_model *model = unfolding->model;
    return &model->branches
                .first[model->first_choice[source.moment.state] + source.first_choice + choice];
}

static mssp_status add_choices(unfolding_t *unfolding, uint32_t state, mssp_error *err) {
    source_t source = source_of(unfolding, state);
    for (uint32_t choice = 0; choice < source.choices; choice++) {
        const uint32_t *first = branches_of(unfolding, source, choice);
        TRY(mssp_builder_begin_choice(unfolding->builder, state, NULL, 0, err));
        for (uint32_t b = first[0]; b < first[1]; b++) {
            TRY(mssp_builder_add_edge(unfolding->builder, successor_of(unfolding, source.moment, b),
                                      unfolding->model->branches.weight[b], err));
        }
        TRY(mssp_builder_end_choice(unfolding->builder, err));
    }
    return unfolding->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* Branches to one new state have one old successor, and those are adjacent. */
static uint32_t earlier_repeats(unfolding_t *unfolding, moment_t from, uint32_t first,
                                uint32_t branch) {
    const uint32_t *successor = unfolding->model->branches.successor;
    uint32_t count = 0;
    for (uint32_t b = branch; b > first && successor[b - 1] == successor[branch]; b--) {
        count += successor_of(unfolding, from, b - 1) == successor_of(unfolding, from, branch);
    }
    return count;
}

static mssp_status add_rewards(unfolding_t *unfolding, uint32_t state, mssp_error *err) {
    const mssp_model *model = unfolding->model;
    const model_reward_t *reward = &model->rewards.at[unfolding->durations->reward];
    source_t source = source_of(unfolding, state);
    const char *text =
        model_reward_text(model, reward->state ? reward->state[source.moment.state] : 0);
    TRY(mssp_builder_set_state_reward(unfolding->builder, 0, state, text, strlen(text), err));
    for (uint32_t choice = 0; reward->branch && choice < source.choices; choice++) {
        const uint32_t *first = branches_of(unfolding, source, choice);
        for (uint32_t b = first[0]; b < first[1]; b++) {
            mssp_transition where = {state, choice, successor_of(unfolding, source.moment, b),
                                     earlier_repeats(unfolding, source.moment, first[0], b)};
            text = model_reward_text(model, reward->branch[b]);
            TRY(mssp_builder_set_transition_reward(unfolding->builder, 0, where, text, strlen(text),
                                                   err));
        }
    }
    return MSSP_OK;
}

static mssp_status build_model(unfolding_t *unfolding, mssp_model **out, mssp_error *err) {
    uint32_t reward = 0;
    TRY(mssp_builder_new(&unfolding->builder, err));
    for (uint32_t state = 0; state < state_count(unfolding); state++) {
        if (names_count(&unfolding->moments) > unfolding->budget->memory / BYTES_PER_MOMENT) {
            return FAIL(
                err, MSSP_ERR_TOO_LARGE,
                "valuing the strategy under the true durations would pass the memory limit; "
                "raise that, or choose a coarser resolution");
        }
        if (budget_is_overdue(unfolding->budget, STATE_WORK)) {
            return FAIL(err, MSSP_ERR_TOO_LARGE, "valuing the strategy was stopped by %s",
                        budget_reason(unfolding->budget));
        }
        TRY(add_choices(unfolding, state, err));
    }
    TRY(mssp_builder_end_states(unfolding->builder, state_count(unfolding), err));
    TRY(mssp_builder_add_reward(unfolding->builder, "", &reward, err));
    for (uint32_t state = 0; state < state_count(unfolding); state++) {
        TRY(add_rewards(unfolding, state, err));
    }
    return mssp_builder_finish(unfolding->builder, out, err);
}

/* Numbers the first moment of each agent, and lists the agents one by one. */
static mssp_agents *place_agents(unfolding_t *unfolding) {
    const mssp_instance *instance = unfolding->instance;
    pool_t *owner = &unfolding->memory;
    mssp_agents *agents = POOL_NEW(owner, mssp_agents, unfolding->profile->agents);
    uint32_t *first_alike = POOL_NEW(owner, uint32_t, unfolding->profile->agents);
    name_table_t kinds = {0};
    for (uint32_t agent = 0; agent < unfolding->profile->agents && !owner->failed; agent++) {
        uint32_t key[] = {unfolding->profile->plan_of[agent], mssp_instance_team(instance, agent)};
        uint32_t known = names_count(&kinds),
                 kind = names_add(owner, &kinds, (const char *)key, sizeof key);
        if (kind == NONE) {
            break;
        }
        first_alike[kind] = kind == known ? agent : first_alike[kind];
        agents[agent] = instance_agent(instance, agent);
        agents[agent].start =
            state_at(unfolding, (moment_t){first_alike[kind], agents[agent].start, 0});
    }

    return owner->failed ? NULL : agents;
}

/* The rules take the one choice of each new state. */
static mssp_status unfold(unfolding_t *unfolding, grid_t grid, subject_t *out, mssp_error *err) {
    const mssp_strategy *profile = unfolding->profile;
    const mssp_agents *agents = place_agents(unfolding);
    CLOSED_BY(model_let_go) mssp_model *model = NULL;
    TRY(agents ? build_model(unfolding, &model, err) : FAIL_MEMORY(err));
    TRY(mssp_strategy_new(model, profile->agents, &out->strategy, err));
    TRY(strategy_copy_plans(out->strategy, profile, NONE, err));
    for (size_t plan = 0; plan < out->strategy->plans.count; plan++) {
        out->strategy->plans.at[plan].departure_count = 0;
    }
    grid.reward = 0;
    TRY(instance_build(out->strategy->model, agents, profile->agents,
                       mssp_instance_question(unfolding->instance), grid, &out->instance, err));
    instance_set_ending(out->instance, instance_ending(unfolding->instance));
    return MSSP_OK;
}

mssp_status regrid(subject_t *subject, uint32_t divisor, rounding_t rounding, budget_t *budget,
                   mssp_error *err) {
    const mssp_instance *instance = subject->instance;
    RATIONAL(length);
    mpq_set_ui(length, 1, divisor);
    ticks_to_time(instance, length);
    char *tick = rational_text(length);
    TRY(tick ? MSSP_OK : FAIL_MEMORY(err));
    grid_t grid = {tick, instance_grid(instance).reward, rounding, .is_chosen = true};
    unfolding_t unfolding = {.instance = instance,
                             .profile = subject->strategy,
                             .model = mssp_instance_model(instance),
                             .durations = instance_durations(instance),
                             .budget = budget};
    bool unfolds = subject->strategy && strategy_needs_clock(subject->strategy);
    subject_t next = {NULL, subject->strategy && !unfolds ? mssp_strategy_retain(subject->strategy)
                                                          : NULL};
    mssp_status status = unfolds ? unfold(&unfolding, grid, &next, err)
                                 : instance_with_grid(instance, grid, &next.instance, err);
    mssp_builder_free(unfolding.builder);
    pool_release(&unfolding.memory);
    free(tick);
    return subject_replace(subject, next, status);
}
