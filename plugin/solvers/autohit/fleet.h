/* All agents' softmax parameters, laid out in tiles, and the passes over them. */
#ifndef MSSP_SOLVERS_AUTOHIT_FLEET_H
#define MSSP_SOLVERS_AUTOHIT_FLEET_H

#include "multiagent/problem.h"
#include "solvers/autohit/kernel.h"

typedef struct {
    uint32_t tile, lane;
} seat_t;

typedef struct {
    pool_t memory;
    const problem_t *problem;
    const kernel_t *loops;
    uint32_t memory_states, horizon;
    int threads;
    pattern_t *shapes; /* one for each team */
    VECTOR(tile_t) tiles;
    seat_t *seats; /* one for each agent */
    double *term;  /* of the last objective */
} fleet_t;

/* Release out->memory even after a failure. All logits start at 0. */
mssp_status fleet_build(const problem_t *problem, const kernel_t *loops, uint32_t memory_states,
                        uint32_t horizon, fleet_t *out, mssp_error *err);

/* The MDP, with memory, whose choices an agent's parameters belong to. */
static inline const mdp_t *fleet_arena(const fleet_t *agents, uint32_t agent) {
    return &agents->tiles.at[agents->seats[agent].tile].shape->mdp;
}

void fleet_set_logit(fleet_t *agents, uint32_t agent, uint32_t choice, double logit);
double fleet_logit(const fleet_t *agents, uint32_t agent, uint32_t choice);
double fleet_gradient(const fleet_t *agents, uint32_t agent, uint32_t choice);

/* The sum of the first `terms` chances that nobody has arrived, at most `horizon` of them. */
double fleet_forward(fleet_t *agents, uint32_t terms);

/* The gradient of the last objective. Unless `step` is NULL, Adam then moves the logits. */
void fleet_backward(fleet_t *agents, uint32_t terms, const adam_step_t *step);

void fleet_reset_adam(fleet_t *agents);

#endif
