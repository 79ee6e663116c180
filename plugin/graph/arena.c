#include "graph/arena.h"

#include <string.h>

#include "model/model.h"
#include "support/error.h"

/* Marks the targets in `local` while the arena is built. */
#define TARGET (NONE - 1)

static void discover(arena *field, uint32_t state, uint32_t depth) {
    if (field->local[state] == NONE) {
        field->local[state] = field->states;
        field->original[field->states] = state;
        field->depth[field->states++] = depth;
    }
}

static void copy_choice(arena *field, const mssp_model *model, uint32_t choice, uint32_t depth) {
    double total = 0, arrive = 0;
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        total += model->weight[e];
    }
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        uint32_t successor = model->successor[e];
        if (field->local[successor] == TARGET) {
            arrive += model->weight[e];
            continue;
        }
        discover(field, successor, depth + 1);
        field->successor[field->edges] = field->local[successor];
        field->probability[field->edges++] = model->weight[e] / total;
    }
    field->arrive[field->choices++] = arrive / total;
    field->first_edge[field->choices] = field->edges;
}

static void mark_targets(arena *field, const mssp_state_set *targets, uint32_t mark) {
    for (uint32_t i = 0; i < targets->count; i++) {
        field->local[targets->states[i]] = mark;
    }
}

arena arena_allocate(pool *owner, size_t states, size_t choices, size_t edges) {
    return (arena){
        .first_choice = POOL_NEW(owner, uint32_t, states + 1),
        .first_edge = POOL_NEW(owner, uint32_t, choices + 1),
        .successor = POOL_NEW(owner, uint32_t, edges),
        .probability = POOL_NEW(owner, double, edges),
        .arrive = POOL_NEW(owner, double, choices),
        .depth = POOL_NEW(owner, uint32_t, states),
        .distance = POOL_NEW(owner, uint32_t, states),
    };
}

mssp_status arena_build(pool *owner, const mssp_instance *instance, uint32_t team, arena *out,
                        mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    *out = arena_allocate(owner, model->states, model->choices, model->edges);
    out->original = POOL_NEW(owner, uint32_t, model->states);
    out->local = POOL_NEW(owner, uint32_t, model->states);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    memset(out->local, 0xff, model->states * sizeof *out->local);
    mark_targets(out, mssp_instance_targets(instance, team), TARGET);
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_team(instance, agent) == team) {
            discover(out, mssp_instance_start(instance, agent), 0);
        }
    }
    for (uint32_t s = 0; s < out->states; s++) {
        const uint32_t *first = &model->first_choice[out->original[s]];
        for (uint32_t choice = first[0]; choice < first[1]; choice++) {
            copy_choice(out, model, choice, out->depth[s]);
        }
        out->first_choice[s + 1] = out->choices;
    }
    mark_targets(out, mssp_instance_targets(instance, team), NONE);
    return MSSP_OK;
}

static void copy_with_next_memory(arena *field, const arena *plain, uint32_t choice,
                                  uint32_t memory, uint32_t next) {
    for (uint32_t e = plain->first_edge[choice]; e < plain->first_edge[choice + 1]; e++) {
        field->successor[field->edges] = plain->successor[e] * memory + next;
        field->probability[field->edges++] = plain->probability[e];
    }
    field->arrive[field->choices++] = plain->arrive[choice];
    field->first_edge[field->choices] = field->edges;
}

mssp_status arena_with_memory(pool *owner, const arena *plain, uint32_t memory, arena *out,
                              mssp_error *err) {
    size_t pairs = (size_t)memory * memory;
    if (more(plain->choices, plain->edges) * pairs >= NONE) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "the model is too large for %u memory states", memory);
    }
    *out = arena_allocate(owner, (size_t)plain->states * memory, plain->choices * pairs,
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
        out->depth[out->states] = plain->depth[s];
        out->distance[out->states] = plain->distance[s];
    }
    return MSSP_OK;
}
