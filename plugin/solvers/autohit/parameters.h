/* All agents' softmax parameters, laid out in batches, and the passes over them. */
#ifndef MSSP_SOLVERS_AUTOHIT_PARAMETERS_H
#define MSSP_SOLVERS_AUTOHIT_PARAMETERS_H

#include "multiagent/problem.h"
#include "solvers/autohit/kernel.h"

typedef struct {
    uint32_t batch, lane; /* lanes count on through the vectors of a batch */
} position_t;

typedef struct {
    pool_t memory;
    const problem_t *problem;
    const kernel_t *kernel;
    uint32_t memory_states, horizon;
    int threads;
    pattern_t *patterns; /* one for each team */
    VECTOR(batch_t) batches;
    position_t *positions; /* one for each agent */
    double *term;          /* for each step, the chance that nobody has arrived, as last computed */
    stop_flag_t *stop;
} parameters_t;

/* Release out->memory even after a failure. All logits start at 0. */
mssp_status parameters_build(const problem_t *problem, const kernel_t *kernel,
                             uint32_t memory_states, uint32_t horizon, parameters_t *out,
                             mssp_error *err);

/* The MDP, with memory, whose choices an agent's parameters belong to. */
static inline const mdp_t *parameters_mdp(const parameters_t *parameters, uint32_t agent) {
    return &parameters->batches.at[parameters->positions[agent].batch].pattern->mdp;
}

void parameters_set_logit(parameters_t *parameters, uint32_t agent, uint32_t choice, double logit);
double parameters_logit(const parameters_t *parameters, uint32_t agent, uint32_t choice);
double parameters_gradient(const parameters_t *parameters, uint32_t agent, uint32_t choice);

/* The sum of the first `terms` chances that nobody has arrived, at most `horizon` of them. */
double parameters_forward(parameters_t *parameters, uint32_t terms);

/* Whether the last objective is too high, since some agent leaves a cycle of instant moves too
 * rarely to be followed. */
bool parameters_are_cut_short(const parameters_t *parameters);

/* The gradient of the last objective, once. Unless `step` is NULL, Adam then moves the logits. */
void parameters_backward(parameters_t *parameters, uint32_t terms, const adam_step_t *step);

void parameters_reset_adam(parameters_t *parameters);

#endif
