/* Part of a kernel's body: one tick of both passes in a cycle of instant moves.
 *
 * Gauss-Seidel sweeps solve for the members' visits and adjoints. Each lane stops by itself, so
 * that no agent's result depends on its neighbours. These functions serve vector `v` of a batch. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_CYCLES_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_CYCLES_H

#include "solvers/autohit/kernel_vectors.h"

/* Mass that is still in a cycle after so many sweeps counts as never arriving. A descent can afford
 * few, and is then only steered away from rules that nearly circle. */
enum { MOST_SWEEPS = sizeof(real) == sizeof(float) ? 100 : 100000 };

/* Sweeps end at this relative change. */
#define SETTLED ((real)(sizeof(real) == sizeof(float) ? 1e-6 : 1e-15))

/* The arrays begin at the vector that is served. */
typedef struct {
    const timed_state_t *first, *end;
    const timed_link_t *links;
    const vec *link, *stays;
    vec *series; /* shifted to the tick */
    vec *left;   /* for each state */
    int64_t width;
} cycle_t;

INLINE cycle_t cycle_at(const batch_t *batch, const timed_state_t *first, uint32_t tick, size_t v) {
    return (cycle_t){.first = first,
                     .end = first + first->cycle_size,
                     .links = batch->pattern->timed->links.at,
                     .link = (vec *)batch->link + v,
                     .stays = (vec *)batch->stays + v,
                     .series = (vec *)batch->mass + (size_t)tick * batch->vectors + v,
                     .left = (vec *)batch->left + v,
                     .width = batch->vectors};
}

INLINE bool any_lane(vec_bits mask) {
    real_bits any = 0;
    for (int lane = 0; lane < LANES; lane++) {
        any |= mask[lane];
    }
    return any != 0;
}

/* Passes on the mass that is left in the lanes that are `open`, and returns what is left then. */
INLINE vec sweep_mass(const cycle_t *cycle, vec_bits open) {
    int64_t width = cycle->width;
    for (const timed_state_t *member = cycle->first; member < cycle->end; member++) {
        size_t own = member->state * width;
        vec visits = (vec)((vec_bits)cycle->left[own] & open) * cycle->stays[own];
        cycle->left[own] = (vec){0};
        cycle->series[member->origin * width] += visits;
        for (uint32_t l = member->first_inner; l < member->first_outer; l++) {
            cycle->left[cycle->links[l].successor * width] += visits * cycle->link[l * width];
        }
    }
    vec left = {0};
    for (const timed_state_t *member = cycle->first; member < cycle->end; member++) {
        left += cycle->left[member->state * width];
    }
    return left;
}

/* Turns the mass that has entered each member into its expected visits. Returns whether all of it
 * has left again. */
KERNEL_TARGET static bool count_visits(cycle_t cycle) {
    vec entered = {0};
    for (const timed_state_t *member = cycle.first; member < cycle.end; member++) {
        vec *mass = &cycle.series[member->origin * cycle.width];
        cycle.left[member->state * cycle.width] = *mass;
        entered += *mass;
        *mass = (vec){0};
    }
    vec_bits open = entered > 0;
    for (int sweep = 0; sweep < MOST_SWEEPS && any_lane(open); sweep++) {
        open &= sweep_mass(&cycle, open) > entered * SETTLED;
    }
    return !any_lane(open);
}

/* Returns the lanes in which an adjoint has risen. */
INLINE vec_bits sweep_adjoints(const cycle_t *cycle, vec_bits open) {
    int64_t width = cycle->width;
    vec_bits has_risen = {0};
    for (const timed_state_t *member = cycle->end; member-- > cycle->first;) {
        vec sum = cycle->left[member->state * width];
        for (uint32_t l = member->first_inner; l < member->first_outer; l++) {
            sum += cycle->link[l * width] * cycle->series[cycle->links[l].end * width];
        }
        sum *= cycle->stays[member->state * width];
        vec *adjoint = &cycle->series[member->origin * width];
        has_risen |= sum - *adjoint > sum * SETTLED;
        *adjoint = larger(*adjoint, (vec)((vec_bits)sum & open));
    }
    return has_risen;
}

/* On entry the series hold what the members' outer links give to their adjoints. */
KERNEL_TARGET static void complete_adjoints(cycle_t cycle) {
    for (const timed_state_t *member = cycle.first; member < cycle.end; member++) {
        cycle.left[member->state * cycle.width] = cycle.series[member->origin * cycle.width];
    }
    vec_bits open = ~(vec_bits){0};
    for (int sweep = 0; sweep < MOST_SWEEPS && any_lane(open); sweep++) {
        open &= sweep_adjoints(&cycle, open);
    }
}

#endif
