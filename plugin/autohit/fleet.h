/* All agents' softmax parameters, laid out in tiles, and the passes over them. */
#ifndef MSSP_AUTOHIT_FLEET_H
#define MSSP_AUTOHIT_FLEET_H

#include "autohit/kernel.h"
#include "solve/problem.h"

typedef struct {
    uint32_t tile, lane;
} seat;

typedef struct {
    pool memory;
    const problem *task;
    const kernel *loops;
    uint32_t memory_states, horizon;
    int threads;
    pattern *shapes; /* one for each team */
    VECTOR(tile) tiles;
    seat *seats;  /* one for each agent */
    double *term; /* of the last objective */
} fleet;

/* Release out->memory even after a failure. All logits start at 0. */
mssp_status fleet_build(const problem *task, const kernel *loops, uint32_t memory_states,
                        uint32_t horizon, fleet *out, mssp_error *err);

/* The arena, with memory, whose choices an agent's parameters belong to. */
static inline const arena *fleet_arena(const fleet *agents, uint32_t agent) {
    return &agents->tiles.at[agents->seats[agent].tile].shape->field;
}

void fleet_set_logit(fleet *agents, uint32_t agent, uint32_t choice, double logit);
double fleet_logit(const fleet *agents, uint32_t agent, uint32_t choice);
double fleet_gradient(const fleet *agents, uint32_t agent, uint32_t choice);

/* The sum of the first `terms` chances that nobody has arrived, at most `horizon` of them. */
double fleet_forward(fleet *agents, uint32_t terms);

/* The gradient of the last objective. Unless `step` is NULL, Adam then moves the logits. */
void fleet_backward(fleet *agents, uint32_t terms, const adam_step *step);

void fleet_reset_adam(fleet *agents);

#endif
