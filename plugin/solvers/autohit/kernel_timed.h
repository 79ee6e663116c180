/* Part of a kernel's body: both passes for an MDP with durations, laid out by timed_pattern.h.
 *
 * The forward pass fills each state's series with its expected visits at each tick, by sending mass
 * along a link to the tick at which that ends. The backward pass replaces each entry by its
 * adjoint. So a move costs the same however long it lasts. Each state does a block of ticks at
 * once, which keeps a fine tick from missing the cache at every link. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_TIMED_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_TIMED_H

#include <string.h>

#include "solvers/autohit/kernel_cycles.h"

typedef struct {
    uint32_t begin, end;
} tick_range_t;

/* The ticks of a block at which the state matters. */
INLINE tick_range_t ticks_that_matter(const timed_state_t *state, tick_range_t block,
                                      uint32_t terms) {
    return (tick_range_t){(uint32_t)MAX(block.begin, state->earliest),
                          (uint32_t)MIN(block.end, series_length(0, state->distance, terms))};
}

INLINE void add_scaled(vec *sum, const vec *term, double factor, size_t width) {
    EACH_VECTOR(v) {
        sum[v] += term[v] * (real)factor;
    }
}

INLINE void induce_timed_links(const batch_t *batch, uint32_t state, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    const mdp_t *mdp = &batch->pattern->mdp;
    vec *link = batch->link;
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        const vec *policy = (vec *)batch->policy + c * width;
        if (timed->arrival_link[c] != NONE) {
            add_scaled(link + timed->arrival_link[c] * width, policy, mdp->arrive[c], width);
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            add_scaled(link + timed->link_of[e] * width, policy, mdp->probability[e], width);
        }
    }
}

/* The chance to leave is summed, since 1 less the chance to stay may round to 0. The bound keeps
 * the visits within single precision. */
INLINE void count_stays(const batch_t *batch, const timed_state_t *state, size_t width) {
    const real least_chance = (real)(sizeof(real) == sizeof(float) ? 1e-12 : 1e-200);
    EACH_VECTOR(v) {
        vec leave = {0};
        for (size_t l = state->first_inner; l < state->end_link; l++) {
            leave += ((vec *)batch->link)[l * width + v];
        }
        ((vec *)batch->stays)[state->state * width + v] =
            1 / larger(leave, (vec){0} + least_chance);
    }
}

/* The series of a state holds no mass but that of the agents who start there. */
INLINE void reset_series(const batch_t *batch, const timed_state_t *state, uint32_t terms,
                         size_t width) {
    vec *series = (vec *)batch->mass + (size_t)(state->origin + state->earliest) * width;
    memset(series, 0, series_length(state->earliest, state->distance, terms) * width * sizeof(vec));
    memcpy(series, (vec *)batch->start + state->state * width, width * sizeof(vec));
}

INLINE void send_mass(const batch_t *batch, const timed_state_t *state, uint32_t tick,
                      uint32_t terms, size_t width) {
    const timed_link_t *links = batch->pattern->timed->links.at;
    const vec *link = batch->link;
    vec *series = batch->mass, here[MAX_BATCH_VECTORS];
    EACH_VECTOR(v) {
        here[v] = series[(size_t)(state->origin + tick) * width + v];
    }
    for (size_t l = state->first_outer, end = state->end_link; l < end; l++) {
        if (links[l].distance < terms - tick) {
            vec *next = series + (size_t)(links[l].end + tick) * width;
            EACH_VECTOR(v) {
                next[v] += here[v] * link[l * width + v];
            }
        }
    }
}

INLINE void send_from_cycle(const batch_t *batch, const timed_state_t *first, uint32_t tick,
                            uint32_t terms, size_t width) {
    for (size_t v = 0; v < width; v++) {
        *batch->is_cut_short |= !count_visits(cycle_at(batch, first, tick, v));
    }
    for (const timed_state_t *member = first; member < first + first->cycle_size; member++) {
        send_mass(batch, member, tick, terms, width);
    }
}

INLINE void forward_block(const batch_t *batch, tick_range_t block, uint32_t terms, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    for (size_t i = 0; i < timed->order.count; i += MAX(timed->order.at[i].cycle_size, 1)) {
        const timed_state_t *state = &timed->order.at[i];
        tick_range_t ticks = ticks_that_matter(state, block, terms);
        for (uint32_t tick = ticks.begin; tick < ticks.end; tick++) {
            if (state->cycle_size == 0) {
                send_mass(batch, state, tick, terms, width);
            } else {
                send_from_cycle(batch, state, tick, terms, width);
            }
        }
    }
}

/* The sum of the arrivals is compensated, since a fine tick makes them many and small. */
INLINE void subtract_arrivals(const batch_t *batch, uint32_t terms, size_t width) {
    const vec *arrivals = batch->mass;
    vec arrived[MAX_BATCH_VECTORS] = {{0}}, excess[MAX_BATCH_VECTORS] = {{0}};
    for (uint32_t tick = 0; tick < terms; tick++) {
        EACH_VECTOR(v) {
            vec term = arrivals[tick * width + v] - excess[v], sum = arrived[v] + term;
            excess[v] = (sum - arrived[v]) - term;
            arrived[v] = sum;
            ((vec *)batch->survival)[tick * width + v] = larger(1 - sum, (vec){0});
        }
    }
}

INLINE void timed_forward_batch(const batch_t *batch, uint32_t terms, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    memset(batch->mass, 0, terms * width * sizeof(vec));
    memset(batch->link, 0, timed->links.count * width * sizeof(vec));
    for (size_t i = 0; i < timed->order.count; i++) {
        softmax(batch, timed->order.at[i].state, width);
        induce_timed_links(batch, timed->order.at[i].state, width);
        count_stays(batch, &timed->order.at[i], width);
        reset_series(batch, &timed->order.at[i], terms, width);
    }
    *batch->is_cut_short = false;
    for (tick_range_t block = {0, 0}; block.end < terms && !batch_must_stop(batch, timed->block);) {
        block = (tick_range_t){block.end, (uint32_t)MIN((size_t)block.end + timed->block, terms)};
        forward_block(batch, block, terms, width);
    }
    subtract_arrivals(batch, terms, width);
}

/* Adds this tick's share to the derivatives by the links from `first` to `end`, and their share of
 * the state's adjoint to `sum`. */
INLINE void pull_adjoints(const batch_t *batch, size_t first, size_t end, const vec *visits,
                          uint32_t tick, uint32_t terms, vec *sum, size_t width) {
    const timed_link_t *links = batch->pattern->timed->links.at;
    const vec *link = batch->link, *series = batch->mass;
    vec *link_gradient = batch->link_gradient;
    for (size_t l = first; l < end; l++) {
        if (links[l].distance < terms - tick) {
            const vec *next = series + (size_t)(links[l].end + tick) * width;
            EACH_VECTOR(v) {
                vec adjoint = next[v];
                sum[v] += link[l * width + v] * adjoint;
                link_gradient[l * width + v] += visits[v] * adjoint;
            }
        }
    }
}

/* Moves the state's entry to `visits`, and replaces it by the adjoint through its outer links. */
INLINE void replace_by_adjoint(const batch_t *batch, const timed_state_t *state, uint32_t tick,
                               uint32_t terms, vec *visits, size_t width) {
    vec *entry = (vec *)batch->mass + (size_t)(state->origin + tick) * width;
    vec sum[MAX_BATCH_VECTORS] = {{0}};
    EACH_VECTOR(v) {
        visits[v] = entry[v];
    }
    pull_adjoints(batch, state->first_outer, state->end_link, visits, tick, terms, sum, width);
    EACH_VECTOR(v) {
        entry[v] = sum[v];
    }
}

INLINE void differentiate_cycle(const batch_t *batch, const timed_state_t *first, uint32_t tick,
                                uint32_t terms, size_t width) {
    vec *visits = batch->visits;
    for (const timed_state_t *member = first; member < first + first->cycle_size; member++) {
        replace_by_adjoint(batch, member, tick, terms, visits + member->state * width, width);
    }
    for (size_t v = 0; v < width; v++) {
        complete_adjoints(cycle_at(batch, first, tick, v));
    }
    for (const timed_state_t *member = first; member < first + first->cycle_size; member++) {
        vec unused[MAX_BATCH_VECTORS] = {{0}};
        pull_adjoints(batch, member->first_link, member->first_outer,
                      visits + member->state * width, tick, terms, unused, width);
    }
}

INLINE void backward_block(const batch_t *batch, tick_range_t block, uint32_t terms, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    for (size_t i = timed->order.count; i > 0;) {
        i -= MAX(timed->order.at[i - 1].cycle_size, 1);
        const timed_state_t *state = &timed->order.at[i];
        tick_range_t ticks = ticks_that_matter(state, block, terms);
        for (uint32_t tick = ticks.begin; tick < ticks.end; tick++) {
            if (state->cycle_size == 0) {
                vec visits[MAX_BATCH_VECTORS];
                replace_by_adjoint(batch, state, tick, terms, visits, width);
            } else {
                differentiate_cycle(batch, state, tick, terms, width);
            }
        }
    }
}

INLINE void differentiate_timed_choices(const batch_t *batch, uint32_t state, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    const mdp_t *mdp = &batch->pattern->mdp;
    const vec *by_link = batch->link_gradient;
    for (size_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        vec *sum = memset((vec *)batch->gradient + c * width, 0, width * sizeof(vec));
        if (timed->arrival_link[c] != NONE) {
            add_scaled(sum, by_link + timed->arrival_link[c] * width, mdp->arrive[c], width);
        }
        for (size_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            add_scaled(sum, by_link + timed->link_of[e] * width, mdp->probability[e], width);
        }
    }
}

/* The adjoint of an arrival is the sum of the weights from its tick on. */
INLINE void timed_backward_batch(const batch_t *batch, uint32_t terms, size_t width) {
    const timed_pattern_t *timed = batch->pattern->timed;
    vec saving[MAX_BATCH_VECTORS] = {{0}};
    memset(batch->link_gradient, 0, timed->links.count * width * sizeof(vec));
    for (uint32_t tick = terms; tick-- > 0;) {
        EACH_VECTOR(v) {
            saving[v] += ((vec *)batch->weight)[tick * width + v];
            ((vec *)batch->mass)[tick * width + v] = saving[v];
        }
    }
    for (tick_range_t block = {terms, terms};
         block.begin > 0 && !batch_must_stop(batch, 2 * (size_t)timed->block);) {
        block = (tick_range_t){block.begin - (uint32_t)MIN(block.begin, timed->block), block.begin};
        backward_block(batch, block, terms, width);
    }
    for (size_t i = 0; i < timed->order.count; i++) {
        differentiate_timed_choices(batch, timed->order.at[i].state, width);
        differentiate_softmax(batch, timed->order.at[i].state, width);
    }
}

KERNEL_TARGET static void timed_forward(const batch_t *batch, uint32_t terms) {
    WITH_CONSTANT_WIDTH(timed_forward_batch, batch, terms);
}

KERNEL_TARGET static void timed_backward(const batch_t *batch, uint32_t terms) {
    WITH_CONSTANT_WIDTH(timed_backward_batch, batch, terms);
}

#endif
