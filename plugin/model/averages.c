#include "model/averages.h"

#include <mssp/question.h>
#include <stdio.h>
#include <string.h>

#include "support/error.h"

static const char PREFIX[] = "__averaged_";
enum { LABEL_SIZE = 256 };

static const char *label_of(const mssp_model *model, uint32_t reward, char label[LABEL_SIZE]) {
    snprintf(label, LABEL_SIZE, "%s%s", PREFIX, mssp_model_reward_name(model, reward));
    return label;
}

void mark_averaged(mssp_model *model, uint32_t reward, uint32_t state) {
    char name[LABEL_SIZE];
    uint32_t label = model_add_label(model, label_of(model, reward, name));
    if (label == NONE || mssp_model_has_label(model, label, state) ||
        !VECTOR_PUSH(&model->memory, model->labels.at[label], state)) {
        return;
    }
    uint32_t *states = model->labels.at[label].at;
    for (size_t i = model->labels.at[label].count - 1; i > 0 && states[i - 1] > state; i--) {
        states[i] = states[i - 1];
        states[i - 1] = state;
    }
}

const uint32_t *averaged_states(const mssp_model *model, uint32_t reward, uint32_t *count) {
    char name[LABEL_SIZE];
    uint32_t label = 0;
    *count = 0;
    return mssp_model_find_label(model, label_of(model, reward, name), &label)
               ? mssp_model_label_states(model, label, count)
               : NULL;
}

/* An export may have renamed a reward and its label differently. A label that fits no reward is
 * therefore taken to be of all. */
static bool is_mark_of(const mssp_model *model, uint32_t label, uint32_t reward) {
    const char *name = mssp_model_label_name(model, label);
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0) {
        return false;
    }
    char own[LABEL_SIZE];
    bool fits_some = false;
    for (uint32_t other = 0; other < mssp_model_rewards(model); other++) {
        fits_some |= strcmp(name, label_of(model, other, own)) == 0;
    }
    return !fits_some || strcmp(name, label_of(model, reward, own)) == 0;
}

typedef enum { UNSEEN, STOPS, MOVES } visit_t;

typedef struct {
    uint8_t *visits; /* a visit_t for each state */
    uint32_t *queue;
    size_t queued;
} search_t;

static void visit(search_t *search, uint32_t state) {
    if (search->visits[state] == UNSEEN) {
        search->visits[state] = MOVES;
        search->queue[search->queued++] = state;
    }
}

/* Finds the states that an agent of the team can move from. */
static void explore(const mssp_instance *instance, uint32_t team, bool from_everywhere,
                    search_t *search) {
    const mssp_model *model = mssp_instance_model(instance);
    const mssp_state_set *targets = mssp_instance_targets(instance, team);
    const mssp_question *question = mssp_instance_question(instance);
    memset(search->visits, UNSEEN, model->states);
    search->queued = 0;
    for (uint32_t i = 0; i < targets->count; i++) {
        search->visits[targets->states[i]] = STOPS;
    }
    for (uint32_t i = 0; i < question->avoided_count; i++) {
        search->visits[question->avoided[i]] = STOPS;
    }
    for (uint32_t state = 0; from_everywhere && state < model->states; state++) {
        visit(search, state);
    }
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_team(instance, agent) == team) {
            visit(search, mssp_instance_start(instance, agent));
        }
    }
    for (size_t next = 0; next < search->queued; next++) {
        const uint32_t *choices = &model->first_choice[search->queue[next]];
        for (uint32_t e = model->first_edge[choices[0]]; e < model->first_edge[choices[1]]; e++) {
            visit(search, model->successor[e]);
        }
    }
}

/* Sets *met to a state with the label that some agent can move from, if there is one. */
static mssp_status find_met(const mssp_instance *instance, uint32_t label, bool from_everywhere,
                            uint32_t *met, mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    const state_list_t *marked = &model->labels.at[label];
    SCRATCH_POOL(scratch);
    search_t search = {.visits = POOL_NEW(&scratch, uint8_t, model->states),
                       .queue = POOL_NEW(&scratch, uint32_t, model->states)};
    bool has_memory = !scratch.failed;
    for (uint32_t team = 0; has_memory && *met == NONE && team < mssp_instance_teams(instance);
         team++) {
        explore(instance, team, from_everywhere, &search);
        for (size_t i = 0; *met == NONE && i < marked->count; i++) {
            *met = search.visits[marked->at[i]] == MOVES ? marked->at[i] : NONE;
        }
    }
    return has_memory ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status check_averages(const mssp_instance *instance, bool from_everywhere, mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    uint32_t reward = 0, met = NONE;
    if (!mssp_instance_reward(instance, &reward)) {
        return MSSP_OK;
    }
    for (uint32_t label = 0; met == NONE && label < mssp_model_labels(model); label++) {
        if (is_mark_of(model, label, reward)) {
            TRY(find_met(instance, label, from_everywhere, &met, err));
        }
    }
    return met == NONE
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT,
                      "in state %u the reward \"%.*s\" depends on an edge's destination, and Storm "
                      "exports only the mean over the outcomes. That is enough for one agent's "
                      "expected time, but not here. Let each destination lead to a state of its "
                      "own, "
                      "and earn the reward on leaving that",
                      met, LONGEST_QUOTED_NAME, mssp_model_reward_name(model, reward));
}
