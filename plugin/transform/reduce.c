#include "transform/reduce.h"

#include <string.h>

#include "model/durations.h"
#include "model/question.h"
#include "objective/objective.h"
#include "support/error.h"
#include "transform/carry.h"
#include "transform/timer.h"

/* The timer's states follow the model's own: its start, then its target. Each has one choice. */
enum { TIMER_STATES = 2 };

typedef struct {
    pool_t memory;
    const mssp_instance *given;
    const mssp_model *model;
    const durations_t *durations; /* NULL if the given instance counts steps */
    bool has_timer;
    uint32_t arrived; /* the state for those who have, which comes last; NONE for one arrival */
    timing_t timing;
    bool *is_absorbing; /* for each state */
    mssp_builder *builder;
} copy_t;

/* An avoided target may absorb too, since its team never moves from it. So does a target of every
 * team, whose durations would otherwise begin to count once the timer's team is there. */
static void find_absorbing_states(copy_t *copy) {
    const mssp_question *question = mssp_instance_question(copy->given);
    uint32_t teams = mssp_instance_teams(copy->given);
    uint32_t *arrived = POOL_NEW(&copy->memory, uint32_t, copy->model->states);
    copy->is_absorbing = POOL_NEW(&copy->memory, bool, copy->model->states);
    if (copy->memory.failed) {
        return;
    }
    for (uint32_t team = 0; team < teams; team++) {
        const mssp_state_set *targets = mssp_instance_targets(copy->given, team);
        for (uint32_t i = 0; i < targets->count; i++) {
            copy->is_absorbing[targets->states[i]] = ++arrived[targets->states[i]] == teams;
        }
    }
    for (uint32_t i = 0; i < question->avoided_count; i++) {
        copy->is_absorbing[question->avoided[i]] = true;
    }
}

static mssp_status copy_branches(const copy_t *copy, uint32_t choice, mssp_error *err) {
    const branches_t *branches = &copy->model->branches;
    for (uint32_t b = branches->first[choice]; b < branches->first[choice + 1]; b++) {
        const char *fraction = model_branch_fraction(copy->model, b);
        TRY(fraction ? mssp_builder_add_edge_text(copy->builder, branches->successor[b], fraction,
                                                  strlen(fraction), err)
                     : mssp_builder_add_edge(copy->builder, branches->successor[b],
                                             branches->weight[b], err));
    }
    return MSSP_OK;
}

static mssp_status copy_choices(const copy_t *copy, uint32_t state, mssp_error *err) {
    for (uint32_t choice = 0; choice < mssp_model_choice_count(copy->model, state); choice++) {
        const char *action = mssp_model_action(copy->model, state, choice);
        TRY(mssp_builder_begin_choice(copy->builder, state, action, strlen(action), err));
        TRY(copy->is_absorbing[state]
                ? mssp_builder_add_edge(copy->builder, state, 1, err)
                : copy_branches(copy, copy->model->first_choice[state] + choice, err));
        TRY(mssp_builder_end_choice(copy->builder, err));
    }
    return MSSP_OK;
}

static mssp_status copy_transition_rewards(const copy_t *copy, const uint32_t *values,
                                           uint32_t state, uint32_t choice, mssp_error *err) {
    const branches_t *branches = &copy->model->branches;
    const uint32_t *first = &branches->first[copy->model->first_choice[state] + choice];
    mssp_transition where = {state, choice, NONE, 0};
    for (uint32_t b = first[0]; b < first[1]; b++) {
        const char *text = copy->timing.rewards[values[b]];
        where.repeat = branches->successor[b] == where.successor ? where.repeat + 1 : 0;
        where.successor = branches->successor[b];
        TRY(mssp_builder_set_transition_reward(copy->builder, 0, where, text, strlen(text), err));
    }
    return MSSP_OK;
}

/* A step, and the loop of an absorbing state, last one tick. */
static mssp_status copy_rewards(const copy_t *copy, uint32_t state, mssp_error *err) {
    const char *text = copy->timing.tick;
    if (copy->durations && !copy->is_absorbing[state]) {
        const model_reward_t *reward = &copy->model->rewards.at[copy->durations->reward];
        text = copy->timing.rewards[reward->state ? reward->state[state] : 0];
        for (uint32_t choice = 0;
             reward->branch && choice < mssp_model_choice_count(copy->model, state); choice++) {
            TRY(copy_transition_rewards(copy, reward->branch, state, choice, err));
        }
    }
    return mssp_builder_set_state_reward(copy->builder, 0, state, text, strlen(text), err);
}

static mssp_status add_reward(const copy_t *copy, mssp_error *err) {
    const char *name = copy->durations ? copy->model->rewards.at[copy->durations->reward].name : "";
    uint32_t reward = 0;
    TRY(mssp_builder_add_reward(copy->builder, name, &reward, err));
    for (uint32_t state = 0; state < copy->model->states; state++) {
        TRY(copy_rewards(copy, state, err));
    }
    const char *tick = copy->timing.tick;
    return copy->arrived != NONE ? mssp_builder_set_state_reward(copy->builder, 0, copy->arrived,
                                                                 tick, strlen(tick), err)
                                 : MSSP_OK;
}

static mssp_status add_arrived_state(const copy_t *copy, mssp_error *err) {
    TRY(mssp_builder_begin_choice(copy->builder, copy->arrived, "arrived", strlen("arrived"), err));
    TRY(mssp_builder_add_edge(copy->builder, copy->arrived, 1, err));
    return mssp_builder_end_choice(copy->builder, err);
}

static mssp_status build_model(copy_t *copy, mssp_model **out, mssp_error *err) {
    uint32_t states = copy->model->states;
    find_absorbing_states(copy);
    TRY(copy->memory.failed ? FAIL_MEMORY(err) : mssp_builder_new(&copy->builder, err));
    for (uint32_t state = 0; state < states; state++) {
        TRY(copy_choices(copy, state, err));
    }
    TRY(copy->has_timer ? timer_add_choices(&copy->timing, copy->builder, states, err) : MSSP_OK);
    TRY(copy->arrived != NONE ? add_arrived_state(copy, err) : MSSP_OK);
    TRY(mssp_builder_end_states(
        copy->builder, states + (copy->has_timer ? TIMER_STATES : 0) + (copy->arrived != NONE),
        err));
    TRY(copy->has_timer || copy->durations ? add_reward(copy, err) : MSSP_OK);
    TRY(copy->has_timer ? timer_annotate(&copy->timing, copy->builder, states, err) : MSSP_OK);
    return mssp_builder_finish(copy->builder, out, err);
}

static mssp_status place_agents(copy_t *copy, const mssp_model *model, mssp_instance **out,
                                mssp_error *err) {
    VECTOR(mssp_agents) groups = {0};
    for (uint32_t agent = 0; agent < mssp_instance_agents(copy->given); agent++) {
        mssp_agents own = instance_agent(copy->given, agent);
        if (copy->arrived != NONE && mssp_instance_is_target(copy->given, agent, own.start)) {
            own.start = copy->arrived;
        }

        mssp_agents *last = groups.count > 0 ? &groups.at[groups.count - 1] : NULL;
        if (last && last->start == own.start && last->targets == own.targets) {
            last->count++;
        } else if (!VECTOR_PUSH(&copy->memory, groups, own)) {
            return FAIL_MEMORY(err);
        }
    }
    uint32_t target = copy->model->states + 1;
    mssp_agents timer = {1, copy->timing.has_passed ? target : target - 1, &target, 1};
    TRY(copy->has_timer && !VECTOR_PUSH(&copy->memory, groups, timer) ? FAIL_MEMORY(err) : MSSP_OK);
    const mssp_question *asked = mssp_instance_question(copy->given);
    mssp_question question = copy->has_timer
                                 ? (mssp_question){0}
                                 : (mssp_question){asked->kind, .number = asked->number};
    const durations_t *given = copy->durations;
    grid_t grid = {copy->has_timer || given ? copy->timing.tick : NULL,
                   .is_chosen = !given || given->resolution,
                   .is_timed = copy->has_timer || !given || !given->is_uniform};
    TRY(instance_build(model, groups.at, groups.count, &question, grid, out, err));
    if (copy->arrived != NONE) {
        instance_set_ending(
            *out, (ending_t){mssp_instance_arrivals(copy->given), copy->arrived, copy->has_timer});
    }
    return MSSP_OK;
}

static mssp_status build_subject(copy_t *copy, bool counts_ticks, const mssp_strategy *strategy,
                                 subject_t *out, mssp_error *err) {
    CLOSED_BY(model_let_go) mssp_model *model = NULL;
    TRY(find_timing(&copy->memory, copy->given, copy->has_timer ? cap_of(copy->given) : NULL,
                    counts_ticks, &copy->timing, err));
    TRY(build_model(copy, &model, err));
    TRY(place_agents(copy, model, &out->instance, err));
    return strategy ? carry_strategy(strategy, out->instance, &out->strategy, err) : MSSP_OK;
}

mssp_status reduce(subject_t *subject, cap_handling_t cap, mssp_error *err) {
    const mssp_instance *given = subject->instance;
    copy_t copy = {.given = given,
                   .model = mssp_instance_model(given),
                   .durations = instance_durations(given),
                   .has_timer = cap_of(given) && cap != KEEP_CAP};
    copy.arrived = mssp_instance_arrivals(given) == 1
                       ? NONE
                       : copy.model->states + (copy.has_timer ? TIMER_STATES : 0);
    if (!copy.has_timer && copy.arrived == NONE &&
        mssp_instance_question(given)->avoided_count == 0) {
        return MSSP_OK;
    }
    subject_t reduced = {0};
    mssp_status status =
        build_subject(&copy, cap == CAP_IN_TICKS, subject->strategy, &reduced, err);
    mssp_builder_free(copy.builder);
    pool_release(&copy.memory);
    return subject_replace(subject, reduced, status);
}
