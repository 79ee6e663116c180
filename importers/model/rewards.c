#include "model/rewards.h"

#include <stdio.h>

#include "model/builder.h"

mssp_status import_add_reward(model_import *import, uint32_t *reward, mssp_error *err) {
    if (mssp_model_rewards(import->builder->model) < MSSP_MAX_REWARDS) {
        return mssp_builder_add_reward(import->builder, "", reward, err);
    }
    char note[MSSP_MESSAGE_SIZE];
    snprintf(note, sizeof note, "warning: only the first %d reward structures were read",
             MSSP_MAX_REWARDS);
    *reward = NONE;
    return mssp_builder_add_note(import->builder, note, err);
}

mssp_status import_name_reward(model_import *import, uint32_t reward, span name, mssp_error *err) {
    mssp_model *model = import->builder->model;
    const char *known = mssp_model_reward_name(model, reward);
    if (span_is_empty(name) || span_is(name, known)) {
        return MSSP_OK;
    }
    TRY(check_name("a reward", name.at, span_length(name), err));
    if (*known) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the state rewards are those of \"%.*s\", but the transition rewards those of "
                    "\"%.*s\"",
                    LONGEST_QUOTED_NAME, known, (int)MIN(span_length(name), LONGEST_QUOTED_NAME),
                    name.at);
    }
    char *copy = POOL_NEW(&model->memory, char, span_length(name) + 1);
    if (!copy) {
        return FAIL_MEMORY(err);
    }
    model->rewards.at[reward].name = memcpy(copy, name.at, span_length(name));
    return MSSP_OK;
}

mssp_status import_settle_reward(model_import *import, uint32_t reward, mssp_status status,
                                 const mssp_error *why, mssp_error *err) {
    if (status == MSSP_OK || status == MSSP_ERR_MEMORY) {
        return status == MSSP_OK ? MSSP_OK : FAIL_MEMORY(err);
    }
    return mssp_builder_set_reward_fault(import->builder, reward, why->message, err);
}

mssp_status import_warn_of_reward(model_import *import, uint32_t reward, const char *predicate,
                                  mssp_error *err) {
    char note[2 * MSSP_MESSAGE_SIZE];
    const char *name = mssp_model_reward_name(import->builder->model, reward);
    if (*name) {
        snprintf(note, sizeof note, "warning: the reward \"%.*s\" %s", LONGEST_QUOTED_NAME, name,
                 predicate);
    } else {
        snprintf(note, sizeof note, "warning: reward %u %s", reward + 1, predicate);
    }
    return mssp_builder_add_note(import->builder, note, err);
}

mssp_status import_warn_of_averages(model_import *import, uint32_t reward, mssp_error *err) {
    return import_warn_of_reward(import, reward,
                                 "has one value for a transition that the model lists several "
                                 "times. It was taken as their average, so the spread of their "
                                 "times is lost, which matters for several agents",
                                 err);
}

static mssp_status note_reward(model_import *import, uint32_t reward, mssp_error *err) {
    const model_reward_t *structure = &import->builder->model->rewards.at[reward];
    if (structure->fault) {
        char predicate[MSSP_MESSAGE_SIZE];
        snprintf(predicate, sizeof predicate, "cannot be used: %s", structure->fault);
        return import_warn_of_reward(import, reward, predicate, err);
    }
    if (structure->state || structure->branch) {
        return MSSP_OK;
    }
    return import_warn_of_reward(import, reward,
                                 import->is_drn
                                     ? "is 0 everywhere. DRN cannot hold rewards that depend on "
                                       "the successor; UMB and .trew files can"
                                     : "is 0 everywhere",
                                 err);
}

mssp_status import_note_rewards(model_import *import, mssp_error *err) {
    for (uint32_t reward = 0; reward < mssp_model_rewards(import->builder->model); reward++) {
        TRY(note_reward(import, reward, err));
    }
    return MSSP_OK;
}
