/* How a backward pass lays out its values. Only backward.c and backward_run.c may include this.
 *
 * Few pairs of a state and the ticks left need a minimum over choices. With fewer ticks left than
 * its distance from the targets, an agent is *late* whatever it does, and its cost has a closed
 * form. And no agent is in a state before that state's earliest time. So each state has one row of
 * values between those two limits, which begins with the late entries that other rows read. */
#ifndef MSSP_AGENT_PASS_BACKWARD_ROWS_H
#define MSSP_AGENT_PASS_BACKWARD_ROWS_H

#include <stddef.h>

#include "agent/cycles.h"
#include "agent/pass/backward.h"

/* The number of lists in backward_run.c. */
enum { STRIDES = 5 };

struct backward {
    pool_t *owner;
    const mdp_t *mdp;
    budget_t *budget;
    coverage_t coverage;
    uint32_t horizon;
    uint32_t begin, end; /* the rows cover from `begin` up to, but without, `end` ticks left */
    costs_t costs;
    size_t entries; /* of `values` */
    double *values, *spare_values;
    ptrdiff_t *row, *column; /* a state's value is values[row[state] + column[left]] */
    uint32_t *row_begin;     /* the fewest ticks left that a state's row holds */
    uint32_t *by_distance;
    uint32_t timely_states; /* those in `by_distance`, which can arrive by the horizon */
    struct active_choice *active[STRIDES];
    cycle_solver_t cycles;
    double *step_cost, *cost_until_horizon; /* for each number of ticks left */
    size_t work;                            /* of the ticks that are covered */
    size_t work_so_far;                     /* since the pass began with 0 ticks left */
};

/* For a state and ticks left that its row holds. */
static inline double *backward_entry(const backward_t *pass, uint32_t state, uint32_t left) {
    return &pass->values[pass->row[state] + pass->column[left]];
}

/* One more than the most ticks that can be left in a state, among those covered. */
static inline uint32_t backward_row_end(const backward_t *pass, uint32_t state) {
    size_t earliest = pass->coverage < FROM_EVERY_STATE ? pass->mdp->earliest[state] : 0;
    return earliest > pass->horizon ? 0 : (uint32_t)MIN(pass->horizon - earliest + 1, pass->end);
}

/* The fewest ticks left, among those covered, with which a state is not late. */
static inline uint32_t backward_first_timely(const backward_t *pass, uint32_t state) {
    return (uint32_t)MAX(pass->mdp->distance[state], pass->begin);
}

/* These two are in backward_run.c. The second backs up all entries that are not late. */
void backward_allocate_lists(backward_t *pass);
bool backward_back_up(backward_t *pass);

#endif
