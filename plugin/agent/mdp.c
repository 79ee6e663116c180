#include "agent/mdp.h"

#include <string.h>

#include "model/model.h"
#include "support/error.h"

/* Marks the targets in `mdp_state` while the MDP is built. */
#define TARGET (NONE - 1)

static void discover(mdp_t *mdp, uint32_t state, uint32_t earliest) {
    if (mdp->mdp_state[state] == NONE) {
        mdp->mdp_state[state] = mdp->states;
        mdp->model_state[mdp->states] = state;
        mdp->earliest[mdp->states++] = earliest;
    }
}

static void copy_choice(mdp_t *mdp, const mssp_model *model, uint32_t choice, uint32_t earliest) {
    double total = 0, arrive = 0;
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        total += model->weight[e];
    }
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        uint32_t successor = model->successor[e];
        if (mdp->mdp_state[successor] == TARGET) {
            arrive += model->weight[e];
            continue;
        }
        discover(mdp, successor, earliest + 1);
        mdp->successor[mdp->edges] = mdp->mdp_state[successor];
        mdp->probability[mdp->edges++] = model->weight[e] / total;
    }
    mdp->arrive[mdp->choices++] = arrive / total;
    mdp->first_edge[mdp->choices] = mdp->edges;
}

static void mark_targets(mdp_t *mdp, const mssp_state_set *targets, uint32_t mark) {
    for (uint32_t i = 0; i < targets->count; i++) {
        mdp->mdp_state[targets->states[i]] = mark;
    }
}

mdp_t mdp_allocate(pool_t *owner, size_t states, size_t choices, size_t edges) {
    return (mdp_t){
        .first_choice = POOL_NEW(owner, uint32_t, states + 1),
        .first_edge = POOL_NEW(owner, uint32_t, choices + 1),
        .successor = POOL_NEW(owner, uint32_t, edges),
        .probability = POOL_NEW(owner, double, edges),
        .arrive = POOL_NEW(owner, double, choices),
        .earliest = POOL_NEW(owner, uint32_t, states),
        .distance = POOL_NEW(owner, uint32_t, states),
    };
}

mssp_status mdp_build(pool_t *owner, const mssp_instance *instance, uint32_t team, mdp_t *out,
                      mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    *out = mdp_allocate(owner, model->states, model->choices, model->edges);
    out->model_state = POOL_NEW(owner, uint32_t, model->states);
    out->mdp_state = POOL_NEW(owner, uint32_t, model->states);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    memset(out->mdp_state, 0xff, model->states * sizeof *out->mdp_state);
    mark_targets(out, mssp_instance_targets(instance, team), TARGET);
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_team(instance, agent) == team) {
            discover(out, mssp_instance_start(instance, agent), 0);
        }
    }
    out->starts = out->states;
    for (uint32_t s = 0; s < out->states; s++) {
        const uint32_t *first = &model->first_choice[out->model_state[s]];
        for (uint32_t choice = first[0]; choice < first[1]; choice++) {
            copy_choice(out, model, choice, out->earliest[s]);
        }
        out->first_choice[s + 1] = out->choices;
    }
    mark_targets(out, mssp_instance_targets(instance, team), NONE);
    return MSSP_OK;
}

static void copy_with_next_memory(mdp_t *mdp, const mdp_t *plain, uint32_t choice, uint32_t memory,
                                  uint32_t next) {
    for (uint32_t e = plain->first_edge[choice]; e < plain->first_edge[choice + 1]; e++) {
        mdp->successor[mdp->edges] = plain->successor[e] * memory + next;
        mdp->probability[mdp->edges++] = plain->probability[e];
    }
    mdp->arrive[mdp->choices++] = plain->arrive[choice];
    mdp->first_edge[mdp->choices] = mdp->edges;
}

mssp_status mdp_with_memory(pool_t *owner, const mdp_t *plain, uint32_t memory, mdp_t *out,
                            mssp_error *err) {
    size_t pairs = (size_t)memory * memory;
    if (more(plain->choices, plain->edges) * pairs >= NONE) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "the model is too large for %u memory states", memory);
    }
    *out = mdp_allocate(owner, (size_t)plain->states * memory, plain->choices * pairs,
                        plain->edges * pairs);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (; out->states < plain->states * memory; out->states++) {
        uint32_t s = out->states / memory;
        for (uint32_t c = plain->first_choice[s]; c < plain->first_choice[s + 1]; c++) {
            for (uint32_t next = 0; next < memory; next++) {
                copy_with_next_memory(out, plain, c, memory, next);
            }
        }
        out->first_choice[out->states + 1] = out->choices;
        out->earliest[out->states] = plain->earliest[s];
        out->distance[out->states] = plain->distance[s];
    }
    return MSSP_OK;
}
