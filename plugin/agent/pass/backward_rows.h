/* How a backward pass lays out its values. Only the files backward*.c may include this.
 *
 * Few pairs of a state and the ticks left need a minimum over choices. With fewer ticks left than
 * its distance from the targets, an agent is *late* whatever it does, and its cost has a closed
 * form. And no agent is in a state before that state's earliest time. So each state has one row of
 * entries between those two limits, which begins with the late entries that other rows read.
 *
 * With durations, an entry is the state's value less all the weight that is left until the horizon.
 * A move then costs nothing of its own, however long it takes, and a backup is only the expectation
 * of some entries. The targets have a row too, after those of the states, and rows reach a little
 * past the horizon, to negative ticks left. */
#ifndef MSSP_AGENT_PASS_BACKWARD_ROWS_H
#define MSSP_AGENT_PASS_BACKWARD_ROWS_H

#include <stddef.h>

#include "agent/cycles.h"
#include "agent/pass/backward.h"

struct backward {
    pool_t *owner;
    const mdp_t *mdp;
    budget_t *budget;
    coverage_t coverage;
    uint32_t horizon;
    uint32_t begin, end; /* the rows cover from `begin` up to, but without, `end` ticks left */
    costs_t costs;
    size_t entries; /* of `values` */
    double *values; /* at the first cache line of `memory` */
    double *memory, *spare_memory;
    ptrdiff_t *row;     /* see backward_entry() */
    ptrdiff_t *column;  /* likewise; NULL with durations */
    int64_t *row_begin; /* the fewest ticks left that a row holds */
    uint32_t *by_distance;
    uint32_t timely_states;   /* those in `by_distance`, which can arrive by the horizon */
    struct step_lists *steps; /* without durations */
    struct tick_lists *ticks; /* with them */
    cycle_solver_t cycles;
    double *step_cost, *cost_until_horizon; /* for each number of ticks left */
    size_t work;                            /* of the ticks that are covered */
    size_t work_so_far;                     /* since the pass began with 0 ticks left */
};

/* For a row and ticks left that it holds. */
static inline double *backward_entry(const backward_t *pass, uint32_t row, int64_t left) {
    return &pass->values[pass->row[row] + (pass->column ? pass->column[left] : left)];
}

/* The row that a way of a choice leads to. */
static inline uint32_t row_of_way(const mdp_t *mdp, uint32_t choice, uint32_t way) {
    return way < mdp->first_edge[choice + 1] ? mdp->successor[way] : mdp->states;
}

static inline uint32_t row_distance(const mdp_t *mdp, uint32_t row) {
    return row < mdp->states ? mdp->distance[row] : 0;
}

/* One more than the most ticks that can be left in a row, among those covered. */
static inline uint32_t backward_row_end(const backward_t *pass, uint32_t row) {
    bool is_limited = pass->coverage < FROM_EVERY_STATE && row < pass->mdp->states;
    size_t earliest = is_limited ? pass->mdp->earliest[row] : 0;
    return earliest > pass->horizon ? 0 : (uint32_t)MIN(pass->horizon - earliest + 1, pass->end);
}

/* The ticks that the rule is expected to need from a row. */
static inline double backward_rule_ticks(const backward_t *pass, uint32_t row) {
    const double *rule_value = pass->costs.rule_value;
    return !rule_value ? INFINITY : row < pass->mdp->states ? rule_value[row] : 0;
}

/* What a late agent pays on top of the weights, if it expects to arrive `overtime` ticks past the
 * horizon. */
static inline double backward_late_cost(const costs_t *costs, double overtime) {
    return MIN(costs->late_cost, isinf(overtime) ? INFINITY : costs->overtime_weight * overtime);
}

/* With durations: a row's entry for any ticks left up to its end. */
static inline double backward_timed_entry(const backward_t *pass, uint32_t row, int64_t left) {
    return left < row_distance(pass->mdp, row)
               ? backward_late_cost(&pass->costs, backward_rule_ticks(pass, row) - (double)left)
               : pass->values[pass->row[row] + left];
}

static inline double as_chance(double value, double least_chance) {
    return MIN(value, value > least_chance ? 1 : 0);
}

typedef struct {
    uint32_t first, end;
} choice_range_t;

/* Those that the rule leaves. */
static inline choice_range_t allowed_choices(const backward_t *pass, uint32_t state) {
    const uint32_t *first = &pass->mdp->first_choice[state], *rule = pass->costs.rule;
    return rule && rule[state] != NONE ? (choice_range_t){rule[state], rule[state] + 1}
                                       : (choice_range_t){first[0], first[1]};
}

static inline bool is_useful(const backward_t *pass, uint32_t choice) {
    return !pass->costs.bans.is_useful || pass->costs.bans.is_useful[choice];
}

/* In backward.c. What a state costs in each tick, in edges. */
size_t backward_state_work(const mdp_t *mdp, uint32_t state);

/* Counts the work of so many ticks, and tells whether to give up. */
bool backward_must_stop(backward_t *pass, uint32_t ticks);

/* Computes again the entries of `left` that have banned choices, before anything reads them. `bans`
 * loses those that are done with. */
void backward_apply_bans(const backward_t *pass, bans_t *bans, uint32_t left);

/* Each of backward_steps.c and backward_ticks.c has one of each:
 *   lay_out    sets `row`, `row_begin` and `work` for the span, and returns the number of entries
 *   back_up    computes the entries of the span, and returns false after a stop
 *   release    frees its lists */
size_t steps_lay_out(backward_t *pass);
bool steps_back_up(backward_t *pass);
void steps_release(backward_t *pass);

size_t ticks_lay_out(backward_t *pass);
bool ticks_back_up(backward_t *pass);
void ticks_release(backward_t *pass);

/* In backward_moves.c: the entry that a choice would give its state. */
double ticks_choice_entry(const backward_t *pass, uint32_t choice, uint32_t left);

/* In backward_instants.c: lowers the entries of one tick by the instant choices. False after a
 * stop. */
bool back_up_instant_choices(backward_t *pass, uint32_t left);

#endif
