/* The body of a kernel. The including file defines:
 *
 *     real, real_bits   a floating type, and the signed integer of its size
 *     KERNEL            the name of the kernel to define
 *     KERNEL_TARGET     the attributes of its functions
 *     VECTOR_SQRT(v)    optionally, a square root of a whole vector
 *
 * The passes track the mass that arrives, not the mass that survives. That lets them skip every
 * (state, step) pair from which the horizon is too close, and keeps tiny chances of arrival, which
 * is all that a random start has, from vanishing against 1. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_BODY_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_BODY_H

#include <string.h>

#include "solvers/autohit/kernel.h"

typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real_bits vec_bits __attribute__((vector_size(VECTOR_BYTES)));
enum { LANES = VECTOR_BYTES / sizeof(real) };

#define INLINE KERNEL_TARGET static inline __attribute__((always_inline))
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < width; (v)++)

/* Makes the width a constant, so that a tile's vectors stay in registers. */
#define WITH_CONSTANT_WIDTH(function, part, ...)                                                   \
    ((part)->vectors == 1   ? function(part, __VA_ARGS__, 1)                                       \
     : (part)->vectors == 2 ? function(part, __VA_ARGS__, 2)                                       \
                            : function(part, __VA_ARGS__, MAX_TILE_VECTORS))

#ifndef VECTOR_SQRT
INLINE vec square_root(vec x) {
    for (int lane = 0; lane < LANES; lane++) {
        x[lane] = (real)sqrt(x[lane]);
    }
    return x;
}
#define VECTOR_SQRT square_root
#endif

INLINE vec larger(vec a, vec b) {
    vec_bits first = a > b;
    return (vec)(((vec_bits)a & first) | ((vec_bits)b & ~first));
}

/* For x <= 0: x = n ln 2 + r, and a Taylor series for r. Below -40 it stays at e^-40. */
INLINE vec exponential(vec x) {
    const bool single = sizeof(real) == sizeof(float);
    const real shifter = single ? (real)0x1.8p23 : (real)0x1.8p52;
    x = larger(x, (vec){0} - 40);
    vec shifted = x * (real)M_LOG2E + shifter;
    vec r = x - (shifted - shifter) * (real)M_LN2, series = (vec){0} + 1;
#pragma GCC unroll 16
    for (int order = single ? 6 : 13; order > 0; order--) {
        series = 1 + series * r * (real)(1.0 / order);
    }
    vec_bits exponent = (vec_bits)shifted - (vec_bits)((vec){0} + shifter) + (single ? 127 : 1023);
    return series * (vec)(exponent << (single ? 23 : 52));
}

INLINE void soften(const tile_t *part, uint32_t state, size_t width) {
    const uint32_t *first = &part->shape->mdp.first_choice[state];
    const vec *logit = part->logit;
    vec *policy = part->policy;
    vec peak[MAX_TILE_VECTORS], total[MAX_TILE_VECTORS] = {{0}};
    EACH_VECTOR(v) {
        peak[v] = logit[first[0] * width + v];
    }
    for (size_t c = first[0] + 1; c < first[1]; c++) {
        EACH_VECTOR(v) {
            peak[v] = larger(peak[v], logit[c * width + v]);
        }
    }
    for (size_t c = first[0]; c < first[1]; c++) {
        EACH_VECTOR(v) {
            policy[c * width + v] = exponential(logit[c * width + v] - peak[v]);
            total[v] += policy[c * width + v];
        }
    }
    EACH_VECTOR(v) {
        total[v] = 1 / total[v];
    }
    for (size_t c = first[0]; c < first[1]; c++) {
        EACH_VECTOR(v) {
            policy[c * width + v] *= total[v];
        }
    }
}

INLINE void mix_links(const tile_t *part, uint32_t state, size_t width) {
    const pattern_t *shape = part->shape;
    const mdp_t *mdp = &shape->mdp;
    const vec *policy = part->policy;
    vec *link = part->link, *by_target = part->link_by_target;
    vec exit[MAX_TILE_VECTORS] = {{0}};
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        EACH_VECTOR(v) {
            exit[v] += policy[c * width + v] * (real)mdp->arrive[c];
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            real probability = (real)mdp->probability[e];
            vec *sum = link + shape->link_of[e] * width;
            EACH_VECTOR(v) {
                sum[v] += policy[c * width + v] * probability;
            }
        }
    }
    EACH_VECTOR(v) {
        ((vec *)part->exit)[state * width + v] = exit[v];
    }
    for (size_t l = shape->first_link[state]; l < shape->first_link[state + 1]; l++) {
        EACH_VECTOR(v) {
            by_target[shape->in_slot[l] * width + v] = link[l * width + v];
        }
    }
}

/* A source that the step before cannot reach has no row entry there, and sources ascend. Stale
 * mass before that step's range flows only to states that cannot arrive in time. */
INLINE void push_mass(const tile_t *part, uint32_t step, uint32_t terms, size_t width) {
    const pattern_t *shape = part->shape;
    const uint32_t *first_in = shape->first_in, *source = shape->in_source;
    const vec *link = part->link_by_target;
    const vec *before = (vec *)part->mass + part->mass_row[step - 1] * width;
    vec *now = (vec *)part->mass + part->mass_row[step] * width;
    size_t reached = part->mass_row[step] - part->mass_row[step - 1];
    state_range_t range = pattern_range(shape, step, terms - 1 - step);
    for (size_t s = range.begin; s < range.end; s++) {
        vec sum[MAX_TILE_VECTORS] = {{0}};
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

INLINE void count_arrivals(const tile_t *part, uint32_t step, size_t width) {
    const pattern_t *shape = part->shape;
    const vec *mass = (vec *)part->mass + part->mass_row[step] * width, *exit = part->exit;
    vec *survival = (vec *)part->survival + step * width;
    vec arrivals[MAX_TILE_VECTORS] = {{0}};
    for (size_t i = 0; i < shape->gates.count && shape->mdp.earliest[shape->gates.at[i]] <= step;
         i++) {
        size_t s = shape->gates.at[i];
        EACH_VECTOR(v) {
            arrivals[v] += mass[s * width + v] * exit[s * width + v];
        }
    }
    EACH_VECTOR(v) {
        survival[width + v] = larger(survival[v] - arrivals[v], (vec){0});
    }
}

INLINE void forward_tile(const tile_t *part, uint32_t terms, size_t width) {
    memset(part->link, 0, part->shape->links * width * sizeof(vec));
    for (uint32_t s = 0; s < part->shape->mdp.states; s++) {
        soften(part, s, width);
        mix_links(part, s, width);
    }
    EACH_VECTOR(v) {
        ((vec *)part->survival)[v] = (vec){0} + 1;
    }
    for (uint32_t step = 0; step + 1 < terms; step++) {
        if (step > 0) {
            push_mass(part, step, terms, width);
        }
        count_arrivals(part, step, width);
    }
}

/* A state's worth is what a unit of mass there will still save the objective by arriving. */
INLINE void pull_worth(const tile_t *part, uint32_t step, uint32_t terms, const vec *later,
                       vec *now, size_t width) {
    const uint32_t *first_link = part->shape->first_link, *target = part->shape->link_target;
    const vec *link = part->link, *mass = (vec *)part->mass + part->mass_row[step] * width;
    vec *link_gradient = part->link_gradient;
    state_range_t range = pattern_range(part->shape, step, terms - 1 - step);
    for (size_t s = range.begin; s < range.end; s++) {
        vec sum[MAX_TILE_VECTORS] = {{0}}, here[MAX_TILE_VECTORS];
        EACH_VECTOR(v) {
            here[v] = mass[s * width + v];
        }
        for (size_t l = first_link[s], end = first_link[s + 1]; l < end; l++) {
            const vec *next = later + target[l] * width;
            EACH_VECTOR(v) {
                vec worth = next[v];
                sum[v] += link[l * width + v] * worth;
                link_gradient[l * width + v] += here[v] * worth;
            }
        }
        EACH_VECTOR(v) {
            now[s * width + v] = sum[v];
        }
    }
}

INLINE void reward_arrivals(const tile_t *part, uint32_t step, const vec *saving, vec *now,
                            size_t width) {
    const pattern_t *shape = part->shape;
    const vec *mass = (vec *)part->mass + part->mass_row[step] * width, *exit = part->exit;
    vec *exit_gradient = part->exit_gradient;
    for (size_t i = 0; i < shape->gates.count && shape->mdp.earliest[shape->gates.at[i]] <= step;
         i++) {
        size_t s = shape->gates.at[i];
        EACH_VECTOR(v) {
            now[s * width + v] += exit[s * width + v] * saving[v];
            exit_gradient[s * width + v] += mass[s * width + v] * saving[v];
        }
    }
}

/* Centres twice: the first pass leaves a rounding error that would swamp the gradient of a choice
 * that is all but certain, and Adam would magnify it. */
INLINE void differentiate_softmax(const tile_t *part, uint32_t state, size_t width) {
    const uint32_t *first = &part->shape->mdp.first_choice[state];
    const vec *policy = part->policy;
    vec *gradient = part->gradient;
    for (int pass = 0; pass < 2; pass++) {
        vec mean[MAX_TILE_VECTORS] = {{0}};
        for (size_t c = first[0]; c < first[1]; c++) {
            EACH_VECTOR(v) {
                mean[v] += policy[c * width + v] * gradient[c * width + v];
            }
        }
        for (size_t c = first[0]; c < first[1]; c++) {
            EACH_VECTOR(v) {
                vec centred = gradient[c * width + v] - mean[v];
                gradient[c * width + v] = pass == 0 ? centred : -centred * policy[c * width + v];
            }
        }
    }
}

INLINE void differentiate_choices(const tile_t *part, uint32_t state, size_t width) {
    const mdp_t *mdp = &part->shape->mdp;
    const vec *link_gradient = part->link_gradient;
    const vec *exit_gradient = (vec *)part->exit_gradient + state * width;
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        vec sum[MAX_TILE_VECTORS];
        EACH_VECTOR(v) {
            sum[v] = exit_gradient[v] * (real)mdp->arrive[c];
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            const vec *link = link_gradient + part->shape->link_of[e] * width;
            EACH_VECTOR(v) {
                sum[v] += link[v] * (real)mdp->probability[e];
            }
        }
        EACH_VECTOR(v) {
            ((vec *)part->gradient)[c * width + v] = sum[v];
        }
    }
}

INLINE void backward_tile(const tile_t *part, uint32_t terms, size_t width) {
    size_t state_bytes = part->shape->mdp.states * width * sizeof(vec);
    vec *now = memset(part->worth, 0, state_bytes),
        *later = memset(part->later_worth, 0, state_bytes);
    vec saving[MAX_TILE_VECTORS] = {{0}};
    memset(part->exit_gradient, 0, state_bytes);
    memset(part->link_gradient, 0, part->shape->links * width * sizeof(vec));
    for (uint32_t step = terms - 1; step-- > 0;) {
        EACH_VECTOR(v) {
            saving[v] += ((vec *)part->weight)[(step + 1) * width + v];
        }
        pull_worth(part, step, terms, later, now, width);
        reward_arrivals(part, step, saving, now, width);
        vec *done = later;
        later = now;
        now = done;
    }
    for (uint32_t s = 0; s < part->shape->mdp.states; s++) {
        differentiate_choices(part, s, width);
        differentiate_softmax(part, s, width);
    }
}

KERNEL_TARGET static void forward(const tile_t *part, uint32_t terms) {
    WITH_CONSTANT_WIDTH(forward_tile, part, terms);
}

KERNEL_TARGET static void backward(const tile_t *part, uint32_t terms) {
    WITH_CONSTANT_WIDTH(backward_tile, part, terms);
}

/* An agent's weight is the product of the survivals before it and after it. Dividing the whole
 * product instead would fail for an agent that has surely arrived. */
KERNEL_TARGET static double couple_step(const tile_t *tiles, size_t count, uint32_t step) {
    double before = 1, after = 1;
    for (const tile_t *part = tiles; part < tiles + count; part++) {
        size_t row = (size_t)step * part->vectors * LANES;
        for (size_t i = row; i < row + part->agents; i++) {
            ((real *)part->weight)[i] = (real)before;
            before *= ((real *)part->survival)[i];
        }
    }
    for (const tile_t *part = tiles + count; part-- > tiles;) {
        size_t row = (size_t)step * part->vectors * LANES;
        for (size_t i = row + part->agents; i-- > row;) {
            ((real *)part->weight)[i] *= (real)after;
            after *= ((real *)part->survival)[i];
        }
    }
    return before;
}

KERNEL_TARGET static double couple(const tile_t *tiles, size_t count, uint32_t terms,
                                   double *term) {
    double objective = 0;
    for (uint32_t step = 0; step < terms; step++) {
        term[step] = couple_step(tiles, count, step);
        objective += term[step];
    }
    return objective;
}

/* Adam with PyTorch's defaults, as in the paper. */
KERNEL_TARGET static void update(const tile_t *part, adam_step_t step) {
    const vec *gradient = part->gradient;
    vec *logit = part->logit, *mean = part->mean, *variance = part->variance;
    real rate = (real)step.rate, correction = (real)step.correction;
    for (size_t i = 0; i < (size_t)part->shape->mdp.choices * part->vectors; i++) {
        mean[i] += (gradient[i] - mean[i]) * (real)0.1;
        variance[i] += (gradient[i] * gradient[i] - variance[i]) * (real)0.001;
        logit[i] -= rate * mean[i] / (VECTOR_SQRT(variance[i] * correction) + (real)1e-8);
    }
}

static double get(const void *array, size_t index) {
    return ((const real *)array)[index];
}

static void set(void *array, size_t index, double value) {
    ((real *)array)[index] = (real)value;
}

const kernel_t KERNEL = {LANES, get, set, forward, couple, backward, update};

#endif
