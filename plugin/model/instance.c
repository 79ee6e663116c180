#include <mssp/instance.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/instance.h"
#include "model/question.h"
#include "support/digest.h"
#include "support/error.h"
#include "support/sort.h"

struct mssp_instance {
    pool_t memory;
    atomic_size_t further_references;
    mssp_model *model;
    VECTOR(uint32_t) start, team;   /* for each agent */
    VECTOR(mssp_state_set) targets; /* for each team */
    durations_t durations;          /* without a `tick` if it counts steps */
    mssp_clock clock;
    char reward_number[16];
    mssp_question question;
    double question_number;
    ending_t ending;
    char hash[MSSP_HASH_SIZE];
};

static mssp_status check_groups(const mssp_model *model, const mssp_agents *groups, size_t count,
                                mssp_error *err) {
    uint64_t agents = 0;
    for (size_t g = 0; g < count; g++) {
        size_t highest = groups[g].start;
        for (uint32_t i = 0; i < groups[g].target_count; i++) {
            highest = MAX(highest, groups[g].targets[i]);
        }
        if (highest >= model->states) {
            return FAIL(err, MSSP_ERR_INPUT, "there is no state %zu: the last state is %u", highest,
                        model->states - 1);
        }
        agents += groups[g].count;
    }
    return agents >= 1 && agents <= most_agents(model)
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "the number of agents must be from 1 to %d",
                      MSSP_MAX_AGENTS);
}

/* The team with the group's targets, which may be a new one; NONE if memory ran out. `known` holds
 * the teams' targets as strings of bytes. */
static uint32_t find_team(mssp_instance *instance, const mssp_agents *group, pool_t *scratch,
                          name_table_t *known) {
    pool_t *owner = &instance->memory;
    uint32_t *states = pool_copy(owner, group->targets, group->target_count, sizeof *states);
    if (!states) {
        return NONE;
    }
    mssp_state_set targets = {states, (uint32_t)sort_distinct(states, group->target_count)};
    uint32_t team = names_add(scratch, known, (const char *)states, targets.count * sizeof *states);
    if (team == instance->targets.count) {
        return VECTOR_PUSH(owner, instance->targets, targets) ? team : NONE;
    }
    pool_drop(owner, states);
    return team;
}

static bool place_agents(mssp_instance *instance, const mssp_agents *groups, size_t count) {
    SCRATCH_POOL(scratch);
    name_table_t known = {0};
    uint32_t team = 0;
    for (size_t g = 0; g < count && team != NONE; g++) {
        team = groups[g].count > 0 ? find_team(instance, &groups[g], &scratch, &known) : 0;
        for (uint32_t i = 0; i < groups[g].count && !instance->memory.failed; i++) {
            (void)VECTOR_PUSH(&instance->memory, instance->start, groups[g].start);
            (void)VECTOR_PUSH(&instance->memory, instance->team, team);
        }
    }
    return team != NONE && !instance->memory.failed;
}

static void hash_question(digest_t *sum, const mssp_question *question) {
    digest_text(sum, mssp_question_name(question->kind));
    digest_text(sum, question->number ? question->number : "");
    digest_number(sum, question->avoided_count);
    for (uint32_t i = 0; i < question->avoided_count; i++) {
        digest_number(sum, question->avoided[i]);
    }
}

static void compute_hash(mssp_instance *instance) {
    digest_t sum;
    digest_start(&sum, "mssp instance");
    digest_text(&sum, instance->model->hash);
    digest_number(&sum, instance->start.count);
    for (size_t agent = 0; agent < instance->start.count; agent++) {
        digest_number(&sum, instance->start.at[agent]);
        digest_number(&sum, instance->team.at[agent]);
    }
    for (size_t team = 0; team < instance->targets.count; team++) {
        mssp_state_set targets = instance->targets.at[team];
        digest_number(&sum, targets.count);
        for (uint32_t i = 0; i < targets.count; i++) {
            digest_number(&sum, targets.states[i]);
        }
    }
    if (instance->clock.tick) {
        digest_text(&sum, instance->durations.hash);
        digest_text(&sum, instance->durations.resolution ? instance->durations.resolution : "");
    }
    if (!question_is_plain(&instance->question)) {
        hash_question(&sum, &instance->question);
    }
    if (instance->ending.arrivals > 1) {
        digest_text(&sum, "arrivals");
        digest_number(&sum, instance->ending.arrivals);
    }
    digest_finish(&sum, instance->hash);
}

mssp_status mssp_instance_new(const mssp_model *model, const mssp_agents *groups,
                              size_t group_count, mssp_instance **out, mssp_error *err) {
    *out = NULL;
    TRY(check_groups(model, groups, group_count, err));
    mssp_instance *instance = calloc(1, sizeof *instance);
    if (!instance || !place_agents(instance, groups, group_count)) {
        mssp_instance_free(instance);
        return FAIL_MEMORY(err);
    }
    instance->model = mssp_model_retain(model);
    instance->ending = (ending_t){1, NONE, false};
    compute_hash(instance);
    *out = instance;
    return MSSP_OK;
}

static bool copy_agents(mssp_instance *to, const mssp_instance *from) {
    pool_t *owner = &to->memory;
    to->model = mssp_model_retain(from->model);
    to->ending = from->ending;
    for (size_t agent = 0; agent < from->start.count && !owner->failed; agent++) {
        (void)VECTOR_PUSH(owner, to->start, from->start.at[agent]);
        (void)VECTOR_PUSH(owner, to->team, from->team.at[agent]);
    }
    for (size_t team = 0; team < from->targets.count; team++) {
        mssp_state_set targets = from->targets.at[team];
        targets.states = pool_copy(owner, targets.states, targets.count, sizeof *targets.states);
        (void)VECTOR_PUSH(owner, to->targets, targets);
    }
    return !owner->failed && question_copy(owner, to->model, &from->question, &to->question,
                                           &to->question_number, NULL) == MSSP_OK;
}

static void set_clock(mssp_instance *instance) {
    uint32_t reward = instance->durations.reward, found = NONE;
    const char *name = mssp_model_reward_name(instance->model, reward);
    bool is_unique = mssp_model_find_reward(instance->model, name, &found, NULL) == MSSP_OK;
    snprintf(instance->reward_number, sizeof instance->reward_number, "%u", reward + 1);
    instance->clock = (mssp_clock){is_unique ? name : instance->reward_number,
                                   instance->durations.tick, instance->durations.hash};
}

static mssp_status instance_with_rounding(const mssp_instance *instance, uint32_t reward,
                                          const char *resolution, rounding_t rounding,
                                          mssp_instance **out, mssp_error *err) {
    *out = NULL;
    if (reward >= mssp_model_rewards(instance->model)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the model has no reward %u, counted from 0", reward);
    }
    if (mssp_model_reward_fault(instance->model, reward)) {
        return FAIL(err, MSSP_ERR_INPUT, "this reward cannot be used: %s",
                    mssp_model_reward_fault(instance->model, reward));
    }
    mssp_instance *timed = calloc(1, sizeof *timed);
    mssp_status status = timed && copy_agents(timed, instance)
                             ? durations_build(&timed->memory, instance, reward, resolution,
                                               rounding, &timed->durations, err)
                             : FAIL_MEMORY(err);
    if (status != MSSP_OK) {
        mssp_instance_free(timed);
        return status;
    }
    set_clock(timed);
    compute_hash(timed);
    *out = timed;
    return MSSP_OK;
}

mssp_status mssp_instance_with_reward(const mssp_instance *instance, uint32_t reward,
                                      const char *resolution, mssp_instance **out,
                                      mssp_error *err) {
    return instance_with_rounding(instance, reward, resolution, ROUND_NEAREST, out, err);
}

grid_t instance_grid(const mssp_instance *instance) {
    const durations_t *own = &instance->durations;
    return (grid_t){own->tick,     own->reward, own->rounding, own->resolution != NULL,
                    own->is_noisy, false};
}

mssp_status instance_with_grid(const mssp_instance *instance, grid_t grid, mssp_instance **out,
                               mssp_error *err) {
    if (!grid.tick) {
        *out = instance_retain(instance);
        return MSSP_OK;
    }
    TRY(instance_with_rounding(instance, grid.reward, grid.tick, grid.rounding, out, err));
    durations_t *durations = &(*out)->durations;
    durations->resolution = grid.is_chosen ? durations->tick : NULL;
    durations->is_noisy |= grid.is_noisy;
    durations->is_uniform &= !grid.is_timed;
    compute_hash(*out);
    return MSSP_OK;
}

mssp_status instance_build(const mssp_model *model, const mssp_agents *groups, size_t group_count,
                           const mssp_question *question, grid_t grid, mssp_instance **out,
                           mssp_error *err) {
    CLOSED_BY(instance_let_go) mssp_instance *plain = NULL;
    *out = NULL;
    TRY(mssp_instance_new(model, groups, group_count, &plain, err));
    TRY(question_copy(&plain->memory, model, question, &plain->question, &plain->question_number,
                      err));
    compute_hash(plain);
    return instance_with_grid(plain, grid, out, err);
}

mssp_instance *instance_retain(const mssp_instance *instance) {
    mssp_instance *shared = (mssp_instance *)instance;
    atomic_fetch_add(&shared->further_references, 1);
    return shared;
}

static mssp_status copy_with_question(mssp_instance *to, const mssp_instance *from,
                                      const mssp_question *question, mssp_error *err) {
    const durations_t *durations = instance_durations(from);
    TRY(to && copy_agents(to, from) ? MSSP_OK : FAIL_MEMORY(err));
    TRY(question_copy(&to->memory, to->model, question, &to->question, &to->question_number, err));
    if (durations) {
        TRY(durations_copy(&to->memory, to->model, durations, &to->durations, err));
        set_clock(to);
    }
    compute_hash(to);
    return MSSP_OK;
}

mssp_status mssp_instance_with_question(const mssp_instance *instance,
                                        const mssp_question *question, mssp_instance **out,
                                        mssp_error *err) {
    *out = calloc(1, sizeof **out);
    mssp_status status = copy_with_question(*out, instance, question, err);
    if (status != MSSP_OK) {
        mssp_instance_free(*out);
        *out = NULL;
    }
    return status;
}

mssp_status mssp_instance_with_arrivals(const mssp_instance *instance, uint32_t arrivals,
                                        mssp_instance **out, mssp_error *err) {
    uint32_t agents = mssp_instance_agents(instance);
    *out = NULL;
    if (arrivals < 1 || arrivals > agents) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the arrivals must be from 1 to the number of agents, which is %u, not %u",
                    agents, arrivals);
    }
    if (MIN(arrivals, agents - arrivals + 1) > MAX_COUNTED) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the arrivals must be at most %d, or leave out fewer than %d of the agents",
                    MAX_COUNTED, MAX_COUNTED);
    }
    TRY(mssp_instance_with_question(instance, &instance->question, out, err));
    instance_set_ending(*out, (ending_t){arrivals, NONE, false});
    return MSSP_OK;
}

uint32_t mssp_instance_arrivals(const mssp_instance *instance) {
    return instance->ending.arrivals;
}

ending_t instance_ending(const mssp_instance *instance) {
    return instance->ending;
}

void instance_set_ending(mssp_instance *instance, ending_t ending) {
    instance->ending = ending;
    compute_hash(instance);
}

const mssp_question *mssp_instance_question(const mssp_instance *instance) {
    return &instance->question;
}

double mssp_instance_question_number(const mssp_instance *instance) {
    return instance->question_number;
}

void mssp_instance_free(mssp_instance *instance) {
    if (instance && atomic_fetch_sub(&instance->further_references, 1) == 0) {
        mssp_model_free(instance->model);
        pool_release(&instance->memory);
        free(instance);
    }
}

const mssp_model *mssp_instance_model(const mssp_instance *instance) {
    return instance->model;
}

uint32_t mssp_instance_agents(const mssp_instance *instance) {
    return (uint32_t)instance->start.count;
}

uint32_t mssp_instance_start(const mssp_instance *instance, uint32_t agent) {
    return instance->start.at[agent];
}

uint32_t mssp_instance_teams(const mssp_instance *instance) {
    return (uint32_t)instance->targets.count;
}

uint32_t mssp_instance_team(const mssp_instance *instance, uint32_t agent) {
    return instance->team.at[agent];
}

const mssp_state_set *mssp_instance_targets(const mssp_instance *instance, uint32_t team) {
    return &instance->targets.at[team];
}

bool mssp_instance_is_target(const mssp_instance *instance, uint32_t agent, uint32_t state) {
    mssp_state_set targets = instance->targets.at[instance->team.at[agent]];
    return bsearch(&state, targets.states, targets.count, sizeof state, compare_uint32) != NULL;
}

const char *mssp_instance_hash(const mssp_instance *instance) {
    return instance->hash;
}

const durations_t *instance_durations(const mssp_instance *instance) {
    return instance->clock.tick ? &instance->durations : NULL;
}

const mssp_clock *mssp_instance_clock(const mssp_instance *instance) {
    return instance->clock.tick ? &instance->clock : NULL;
}

bool mssp_instance_reward(const mssp_instance *instance, uint32_t *reward) {
    *reward = instance->durations.reward;
    return instance->clock.tick != NULL;
}

double mssp_instance_tick(const mssp_instance *instance) {
    return instance->clock.tick ? instance->durations.tick_length : 1;
}

const char *mssp_instance_resolution(const mssp_instance *instance) {
    return instance->durations.resolution;
}

bool mssp_instance_is_rounded(const mssp_instance *instance) {
    return instance->durations.is_rounded;
}
