/* The body of a kernel. The including file defines:
 *
 *     real, real_bits   a floating type, and the signed integer of its size
 *     KERNEL            the name of the kernel to define
 *     KERNEL_TARGET     the attributes of its functions
 *     VECTOR_SQRT(v)    optionally, a square root of a whole vector
 *
 * These passes do not use agent/pass/forward.h and agent/pass/backward.h. Those serve one agent in
 * doubles, with deterministic choices. Here each lane of a vector is another agent with its own
 * randomised rule, so that one walk over the links serves a whole batch, and the backward pass does
 * not minimise: it differentiates the forward pass in reverse mode.
 *
 * The passes track the mass that arrives, not the mass that survives. So they can skip each pair of
 * a state and a step from which no target can be reached before the horizon. It also keeps tiny
 * chances of arrival, which are all that random logits give, from being rounded away beside 1.
 *
 * The passes below are for unit steps. Those for durations are in kernel_timed.h. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_BODY_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_BODY_H

#include <string.h>

#include "solvers/autohit/kernel_timed.h"

INLINE void induce_links(const batch_t *batch, uint32_t state, size_t width) {
    const pattern_t *pattern = batch->pattern;
    const mdp_t *mdp = &pattern->mdp;
    const vec *policy = batch->policy;
    vec *link = batch->link, *by_successor = batch->link_by_successor;
    vec exit[MAX_BATCH_VECTORS] = {{0}};
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        EACH_VECTOR(v) {
            exit[v] += policy[c * width + v] * (real)mdp->arrive[c];
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            real probability = (real)mdp->probability[e];
            vec *sum = link + pattern->link_of[e] * width;
            EACH_VECTOR(v) {
                sum[v] += policy[c * width + v] * probability;
            }
        }
    }
    EACH_VECTOR(v) {
        ((vec *)batch->exit)[state * width + v] = exit[v];
    }
    for (size_t l = pattern->first_link[state]; l < pattern->first_link[state + 1]; l++) {
        EACH_VECTOR(v) {
            by_successor[pattern->in_position[l] * width + v] = link[l * width + v];
        }
    }
}

/* Computes the mass of `step` from that of the step before. That row holds only the first `reached`
 * states, and the sources of a state ascend, so the inner loop ends at the first one past them.
 * Entries below the range of that step are out of date, but they flow only to states that cannot
 * arrive in time. */
INLINE void propagate_mass(const batch_t *batch, uint32_t step, uint32_t terms, size_t width) {
    const pattern_t *pattern = batch->pattern;
    const uint32_t *first_in = pattern->first_in, *source = pattern->in_source;
    const vec *link = batch->link_by_successor;
    const vec *before = (vec *)batch->mass + batch->mass_row[step - 1] * width;
    vec *now = (vec *)batch->mass + batch->mass_row[step] * width;
    size_t reached = batch->mass_row[step] - batch->mass_row[step - 1];
    state_range_t range = pattern_range(pattern, step, terms - 1 - step);
    for (size_t s = range.begin; s < range.end; s++) {
        vec sum[MAX_BATCH_VECTORS] = {{0}};
        for (size_t l = first_in[s], end = first_in[s + 1]; l < end && source[l] < reached; l++) {
            EACH_VECTOR(v) {
                sum[v] += link[l * width + v] * before[source[l] * width + v];
            }
        }
        EACH_VECTOR(v) {
            now[s * width + v] = sum[v];
        }
    }
}

INLINE void count_arrivals(const batch_t *batch, uint32_t step, size_t width) {
    const pattern_t *pattern = batch->pattern;
    const vec *mass = (vec *)batch->mass + batch->mass_row[step] * width, *exit = batch->exit;
    vec *survival = (vec *)batch->survival + step * width;
    vec arrivals[MAX_BATCH_VECTORS] = {{0}};
    for (size_t i = 0; i < pattern->exit_states.count &&
                       pattern->mdp.earliest[pattern->exit_states.at[i]] <= step;
         i++) {
        size_t s = pattern->exit_states.at[i];
        EACH_VECTOR(v) {
            arrivals[v] += mass[s * width + v] * exit[s * width + v];
        }
    }
    EACH_VECTOR(v) {
        survival[width + v] = larger(survival[v] - arrivals[v], (vec){0});
    }
}

INLINE void forward_batch(const batch_t *batch, uint32_t terms, size_t width) {
    memset(batch->link, 0, batch->pattern->links * width * sizeof(vec));
    for (uint32_t s = 0; s < batch->pattern->mdp.states; s++) {
        softmax(batch, s, width);
        induce_links(batch, s, width);
    }
    EACH_VECTOR(v) {
        ((vec *)batch->survival)[v] = (vec){0} + 1;
    }
    for (uint32_t step = 0; step + 1 < terms && !batch_must_stop(batch, 1); step++) {
        if (step > 0) {
            propagate_mass(batch, step, terms, width);
        }
        count_arrivals(batch, step, width);
    }
}

/* The adjoint of a state at a step is by how much a unit of mass there lowers the objective through
 * its later arrival. Computes it from the adjoints of the next step, and adds this step's share to
 * the derivatives by the links. */
INLINE void propagate_adjoint(const batch_t *batch, uint32_t step, uint32_t terms, const vec *later,
                              vec *now, size_t width) {
    const uint32_t *first_link = batch->pattern->first_link,
                   *successor = batch->pattern->link_successor;
    const vec *link = batch->link, *mass = (vec *)batch->mass + batch->mass_row[step] * width;
    vec *link_gradient = batch->link_gradient;
    state_range_t range = pattern_range(batch->pattern, step, terms - 1 - step);
    for (size_t s = range.begin; s < range.end; s++) {
        vec sum[MAX_BATCH_VECTORS] = {{0}}, here[MAX_BATCH_VECTORS];
        EACH_VECTOR(v) {
            here[v] = mass[s * width + v];
        }
        for (size_t l = first_link[s], end = first_link[s + 1]; l < end; l++) {
            const vec *next = later + successor[l] * width;
            EACH_VECTOR(v) {
                vec adjoint = next[v];
                sum[v] += link[l * width + v] * adjoint;
                link_gradient[l * width + v] += here[v] * adjoint;
            }
        }
        EACH_VECTOR(v) {
            now[s * width + v] = sum[v];
        }
    }
}

/* `saving` is by how much an arrival in this step lowers the objective: the later weights' sum. */
INLINE void differentiate_arrivals(const batch_t *batch, uint32_t step, const vec *saving, vec *now,
                                   size_t width) {
    const pattern_t *pattern = batch->pattern;
    const vec *mass = (vec *)batch->mass + batch->mass_row[step] * width, *exit = batch->exit;
    vec *exit_gradient = batch->exit_gradient;
    for (size_t i = 0; i < pattern->exit_states.count &&
                       pattern->mdp.earliest[pattern->exit_states.at[i]] <= step;
         i++) {
        size_t s = pattern->exit_states.at[i];
        EACH_VECTOR(v) {
            now[s * width + v] += exit[s * width + v] * saving[v];
            exit_gradient[s * width + v] += mass[s * width + v] * saving[v];
        }
    }
}

INLINE void differentiate_choices(const batch_t *batch, uint32_t state, size_t width) {
    const mdp_t *mdp = &batch->pattern->mdp;
    const vec *link_gradient = batch->link_gradient;
    const vec *exit_gradient = (vec *)batch->exit_gradient + state * width;
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        vec sum[MAX_BATCH_VECTORS];
        EACH_VECTOR(v) {
            sum[v] = exit_gradient[v] * (real)mdp->arrive[c];
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            const vec *link = link_gradient + batch->pattern->link_of[e] * width;
            EACH_VECTOR(v) {
                sum[v] += link[v] * (real)mdp->probability[e];
            }
        }
        EACH_VECTOR(v) {
            ((vec *)batch->gradient)[c * width + v] = sum[v];
        }
    }
}

INLINE void backward_batch(const batch_t *batch, uint32_t terms, size_t width) {
    size_t state_bytes = batch->pattern->mdp.states * width * sizeof(vec);
    vec *now = memset(batch->adjoint, 0, state_bytes),
        *later = memset(batch->later_adjoint, 0, state_bytes);
    vec saving[MAX_BATCH_VECTORS] = {{0}};
    memset(batch->exit_gradient, 0, state_bytes);
    memset(batch->link_gradient, 0, batch->pattern->links * width * sizeof(vec));
    for (uint32_t step = terms - 1; step-- > 0 && !batch_must_stop(batch, 2);) {
        EACH_VECTOR(v) {
            saving[v] += ((vec *)batch->weight)[(step + 1) * width + v];
        }
        propagate_adjoint(batch, step, terms, later, now, width);
        differentiate_arrivals(batch, step, saving, now, width);
        vec *done = later;
        later = now;
        now = done;
    }
    for (uint32_t s = 0; s < batch->pattern->mdp.states; s++) {
        differentiate_choices(batch, s, width);
        differentiate_softmax(batch, s, width);
    }
}

KERNEL_TARGET static void forward(const batch_t *batch, uint32_t terms) {
    WITH_CONSTANT_WIDTH(forward_batch, batch, terms);
}

KERNEL_TARGET static void backward(const batch_t *batch, uint32_t terms) {
    WITH_CONSTANT_WIDTH(backward_batch, batch, terms);
}

/* An agent's weight is the product of the survivals before it and after it. Dividing the whole
 * product instead would fail for an agent that has surely arrived. */
KERNEL_TARGET static double objective_term(const batch_t *batches, size_t count, uint32_t step) {
    double before = 1, after = 1;
    for (const batch_t *batch = batches; batch < batches + count; batch++) {
        size_t row = (size_t)step * batch->vectors * LANES;
        for (size_t i = row; i < row + batch->agents; i++) {
            ((real *)batch->weight)[i] = (real)before;
            before *= ((real *)batch->survival)[i];
        }
    }
    for (const batch_t *batch = batches + count; batch-- > batches;) {
        size_t row = (size_t)step * batch->vectors * LANES;
        for (size_t i = row + batch->agents; i-- > row;) {
            ((real *)batch->weight)[i] *= (real)after;
            after *= ((real *)batch->survival)[i];
        }
    }
    return before;
}

KERNEL_TARGET static double objective(const batch_t *batches, size_t count, uint32_t terms,
                                      double *term) {
    double sum = 0;
    for (uint32_t step = 0; step < terms; step++) {
        term[step] = objective_term(batches, count, step);
        sum += term[step];
    }
    return sum;
}

/* Adam with PyTorch's defaults, as in the paper. */
KERNEL_TARGET static void update(const batch_t *batch, adam_step_t step) {
    const vec *gradient = batch->gradient;
    vec *logit = batch->logit, *mean = batch->mean, *variance = batch->variance;
    real rate = (real)step.rate, correction = (real)step.correction;
    for (size_t i = 0; i < (size_t)batch->pattern->mdp.choices * batch->vectors; i++) {
        mean[i] += (gradient[i] - mean[i]) * (real)(1 - ADAM_BETA_1);
        variance[i] += (gradient[i] * gradient[i] - variance[i]) * (real)(1 - ADAM_BETA_2);
        logit[i] -= rate * mean[i] / (VECTOR_SQRT(variance[i] * correction) + (real)1e-8);
    }
}

static double get(const void *array, size_t index) {
    return ((const real *)array)[index];
}

static void set(void *array, size_t index, double value) {
    ((real *)array)[index] = (real)value;
}

const kernel_t KERNEL = {LANES,    get,    set,           forward,       objective,
                         backward, update, timed_forward, timed_backward};

#endif
