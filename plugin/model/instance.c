#include <mssp/instance.h>
#include <stdlib.h>
#include <string.h>

#include "model/model.h"
#include "support/digest.h"
#include "support/error.h"
#include "support/sort.h"

struct mssp_instance {
    pool_t memory;
    mssp_model *model;
    VECTOR(uint32_t) start, team;   /* for each agent */
    VECTOR(mssp_state_set) targets; /* for each team */
    char hash[MSSP_HASH_SIZE];
};

static mssp_status check_groups(const mssp_model *model, const mssp_agents *groups, size_t count,
                                mssp_error *err) {
    uint64_t agents = 0;
    for (size_t g = 0; g < count; g++) {
        size_t highest = groups[g].start;
        for (uint32_t i = 0; i < groups[g].target_count; i++) {
            highest = more(highest, groups[g].targets[i]);
        }
        if (highest >= model->states) {
            return FAIL(err, MSSP_ERR_INPUT, "there is no state %zu: the last state is %u", highest,
                        model->states - 1);
        }
        agents += groups[g].count;
    }
    return agents >= 1 && agents <= MSSP_MAX_AGENTS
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
    pool_t scratch = {0};
    name_table_t known = {0};
    uint32_t team = 0;
    for (size_t g = 0; g < count && team != NONE; g++) {
        team = groups[g].count > 0 ? find_team(instance, &groups[g], &scratch, &known) : 0;
        for (uint32_t i = 0; i < groups[g].count && !instance->memory.failed; i++) {
            (void)VECTOR_PUSH(&instance->memory, instance->start, groups[g].start);
            (void)VECTOR_PUSH(&instance->memory, instance->team, team);
        }
    }
    pool_release(&scratch);
    return team != NONE && !instance->memory.failed;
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
    compute_hash(instance);
    *out = instance;
    return MSSP_OK;
}

void mssp_instance_free(mssp_instance *instance) {
    if (instance) {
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
