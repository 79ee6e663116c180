/* AutoHit's inner loops. A batch is a few vectors of agents of one team, one agent in each lane.
 *
 * Lanes never mix within a batch, so neither the batching nor the threads can change a result. The
 * loops are written once, in kernel_body.h, and compiled for each kernel below. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_H

#include <stdatomic.h>

#include "solvers/autohit/pattern.h"
#include "support/budget.h"
#include "support/threads.h"

/* A vector fills an AVX2 register, and the sums of a batch must fit in the 16 that there are. */
enum { VECTOR_BYTES = 32, MAX_BATCH_VECTORS = 3 };

/* Lets the threads of a pass stop together. Only the first may touch the budget. */
typedef struct {
    budget_t *budget; /* NULL if passes are to run to their end */
    atomic_bool is_raised;
} stop_flag_t;

/* Each array holds `vectors` aligned vectors of the kernel's number type for each item. */
typedef struct {
    const pattern_t *pattern;
    uint32_t vectors;
    uint32_t agents; /* the lanes in use */
    /* For each choice. The policy is the softmax of the logits; the last two are Adam's. */
    void *logit, *policy, *gradient, *mean, *variance;
    /* For each link: its probability, the same in the order of successors, and the derivative by
     * it. */
    void *link, *link_by_successor, *link_gradient;
    /* For each state: the chance to arrive in one step, the derivative by it, and the adjoints of
     * two successive steps. */
    void *exit, *exit_gradient, *adjoint, *later_adjoint;
    void *mass; /* for each step and each state that it can reach, the chance to be there */
    const size_t *mass_row; /* where each step's states begin */
    /* For each step: the chance that the agent has not arrived, and that no other agent has. */
    void *survival, *weight;

    /* With durations, `mass` holds the series of timed_pattern.h, and these replace the arrays for
     * each state: the mass that starts there, the visits that one entry makes by an instant link to
     * itself, and scratch for a cycle of instant moves. */
    void *start, *stays, *left, *visits;
    bool *is_cut_short; /* whether the last forward pass gave up on mass in such a cycle */
    stop_flag_t *stop;
} batch_t;

/* Counts this many ticks of a pass. One that stops leaves nothing of use but the logits. */
static inline bool batch_must_stop(const batch_t *batch, size_t ticks) {
    stop_flag_t *stop = batch->stop;
    if (stop->budget && omp_get_thread_num() == 0 &&
        budget_spend(stop->budget, ticks * batch->pattern->links * batch->vectors)) {
        atomic_store(&stop->is_raised, true);
    }
    return atomic_load_explicit(&stop->is_raised, memory_order_relaxed);
}

/* A logit counts as at most this far below the largest of its state, which keeps every probability
 * positive and far from the subnormal floats. */
enum { LEAST_LOGIT = -40 };

/* How slowly Adam forgets the mean and the variance of the gradient: PyTorch's defaults, as in the
 * paper. */
#define ADAM_BETA_1 0.9
#define ADAM_BETA_2 0.999

typedef struct {
    double rate;       /* over the first moment's bias correction */
    double correction; /* of the second moment's bias */
} adam_step_t;

/* The objective is the sum of the first `terms` chances that nobody has arrived. */
typedef struct {
    uint32_t lanes; /* in a vector */
    double (*get)(const void *array, size_t index);
    void (*set)(void *array, size_t index, double value);
    /* From logits to the policy and each agent's survival. */
    void (*forward)(const batch_t *batch, uint32_t terms);
    /* From all batches' survival to each agent's weights and each term. Returns the objective. */
    double (*objective)(const batch_t *batches, size_t count, uint32_t terms, double *term);
    /* From weights to the gradient with respect to the logits. */
    void (*backward)(const batch_t *batch, uint32_t terms);
    void (*update)(const batch_t *batch, adam_step_t step);
    /* In place of `forward` and `backward` if the pattern is timed. The second uses up the first's
     * mass. */
    void (*timed_forward)(const batch_t *batch, uint32_t terms);
    void (*timed_backward)(const batch_t *batch, uint32_t terms);
} kernel_t;

extern const kernel_t portable_kernel;
extern const kernel_t precise_kernel; /* in doubles, where the others use floats */

/* The AVX2 and FMA kernel if this processor can run it, otherwise the portable one. */
const kernel_t *fastest_kernel(void);

#endif
