/* The backward pass: one agent's least expected cost, for each state and each number of steps left
 * until a horizon. The floor, best replies and the curves of a rule are this pass with different
 * costs.
 *
 * Few pairs of a state and the steps left need a minimum over choices. With fewer steps left than
 * its distance from the targets, an agent is late whatever it does, and its cost has a closed form.
 * And no agent is in a state before that state's earliest time. So each state has one row of
 * values between those two limits, which begins with the late entries that other rows read.
 *
 * With durations a step is a tick. Instant moves must form no end component, or the values of its
 * members come out too low. */
#ifndef MSSP_AGENT_BACKWARD_H
#define MSSP_AGENT_BACKWARD_H

#include <stddef.h>

#include "agent/bans.h"
#include "agent/mdp.h"
#include "support/budget.h"

/* What an agent pays, and may do. Zeroed fields leave their part out. */
typedef struct {
    /* An agent that has not arrived by time t pays weight[t - first_weighted], for each t from
     * `first_weighted` up to, but without, the horizon. */
    const double *weight;
    uint32_t first_weighted;
    /* One that has not arrived by the horizon pays `late_cost` on top. If there is a `rule_value`,
     * the expected steps from each state of a rule that it then follows, it pays `overtime_weight`
     * for each expected step past the horizon instead, where that is less. */
    double late_cost, overtime_weight;
    const double *rule_value;
    /* What arriving by the horizon costs: 0 or less. With -1 and no other cost, a value is minus
     * the chance of arriving, which keeps its digits however small it is. */
    double arrival_cost;
    /* Values are chances, and there is no weight: they are kept at most 1, and become 0 below this.
     */
    double least_chance;
    /* For each state, the only choice allowed there, or NONE to allow all. */
    const uint32_t *rule;
    /* They must not lie on a cycle of instant moves. */
    bans_t bans;
} objective_t;

/* The lists of backward_run.c. */
enum { STRIDES = 5 };

typedef enum {
    FROM_STARTS,      /* only the pairs that matter to an agent who begins on a start */
    FROM_EVERY_STATE, /* all pairs */
    AS_TABLE          /* all pairs, with `values` as a table of states x steps left */
} coverage_t;

typedef struct {
    pool_t *owner;
    const mdp_t *mdp;
    coverage_t coverage;
    bool keeps_rows_adjacent; /* if set before the first cover, column[left] is `left` */
    size_t entries;           /* of `values` */
    uint32_t horizon;
    uint32_t begin, end; /* the rows cover from `begin` up to, but without, `end` steps left */
    objective_t objective;
    bool keeps_segments; /* so that a copy of the pass stays readable after backward_cover() */
    double *values, *spare_values;
    ptrdiff_t *row, *column; /* a state's value is values[row[state] + column[left]] */

    uint32_t *row_begin; /* the fewest steps left that a state's row holds */
    uint32_t *by_distance;
    struct active_choice *active[STRIDES];
    double *cycle_scratch;
    uint32_t timely_states; /* those in `by_distance`, which can arrive by the horizon */
    double *step_cost, *cost_until_horizon; /* for each number of steps left */
    size_t work;                            /* of one run, in edges and pairs */
} backward_t;

typedef struct {
    size_t work, entries;
} backward_size_t;

/* About what a pass from the starts takes. */
backward_size_t backward_size(const mdp_t *mdp, uint32_t horizon);

/* Covers no steps yet. Like the next, it reports failure in owner->failed. */
backward_t backward_new(pool_t *owner, const mdp_t *mdp, uint32_t horizon, coverage_t coverage);

/* Moves on from the steps covered so far to those up to, but without, `end`. Earlier values are
 * kept only as far as the new ones depend on them, so a long pass can run in little memory. */
void backward_cover(backward_t *pass, uint32_t end);

/* Computes the values for the steps covered. The objective's arrays stay in use afterwards. */
void backward_run(backward_t *pass, const objective_t *objective);

/* The same, but it polls. False if the budget stopped a long pass, whose values then mean nothing.
 */
bool backward_run_within(backward_t *pass, const objective_t *objective, budget_t *budget);

double backward_value(const backward_t *pass, uint32_t state, uint32_t left);

/* The cost of `choice` and what follows it, for a state that is not late with `left` steps. */
double backward_choice_cost(const backward_t *pass, uint32_t choice, uint32_t left);

/* For a state and steps left that its row holds. */
static inline double *backward_entry(const backward_t *pass, uint32_t state, uint32_t left) {
    return &pass->values[pass->row[state] + pass->column[left]];
}

/* One more than the most steps that can be left in a state, among those covered. */
static inline uint32_t backward_row_end(const backward_t *pass, uint32_t state) {
    size_t earliest = pass->coverage == FROM_STARTS ? pass->mdp->earliest[state] : 0;
    return earliest > pass->horizon ? 0 : (uint32_t)fewer(pass->horizon - earliest + 1, pass->end);
}

/* The fewest steps left, among those covered, with which a state is not late. */
static inline uint32_t backward_first_timely(const backward_t *pass, uint32_t state) {
    return (uint32_t)more(pass->mdp->distance[state], pass->begin);
}

/* Between backward.c and backward_run.c. The second sums the weights and fills the late entries. */
void backward_allocate_lists(backward_t *pass);
void backward_prepare(backward_t *pass, const objective_t *objective);

/* Releases everything but `values`, and returns those. */
double *backward_finish(backward_t *pass);

#endif
