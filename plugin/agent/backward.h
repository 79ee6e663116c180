/* The backward pass: one agent's least expected cost, for each state and each number of steps left
 * until a horizon. The floor, best replies and the curves of a rule are this pass with different
 * costs.
 *
 * Few pairs of a state and the steps left need a minimum over choices. With fewer steps left than
 * its distance from the targets, an agent is late whatever it does, and its cost has a closed form.
 * And no agent is in a state before that state's earliest time. So each state has one row of
 * values between those two limits, which begins with the late entries that other rows read. */
#ifndef MSSP_AGENT_BACKWARD_H
#define MSSP_AGENT_BACKWARD_H

#include <stddef.h>

#include "agent/mdp.h"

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
    /* Values are chances: they are kept at most 1, and become 0 below this. */
    double least_chance;
    /* For each state, the only choice allowed there, or NONE to allow all. */
    const uint32_t *rule;
} objective_t;

typedef enum {
    FROM_STARTS,      /* only the pairs that matter to an agent who begins on a start */
    FROM_EVERY_STATE, /* all pairs */
    AS_TABLE          /* all pairs, with `values` as a table of states x steps left */
} coverage_t;

typedef struct {
    pool_t *owner;
    const mdp_t *mdp;
    coverage_t coverage;
    uint32_t horizon;
    uint32_t begin, end; /* the rows cover from `begin` up to, but without, `end` steps left */
    objective_t objective;
    double *values, *spare_values;
    ptrdiff_t *row, *column; /* a state's value is values[row[state] + column[left]] */
    ptrdiff_t *edge_row;     /* the row of each edge's successor */
    uint32_t *row_begin;     /* the fewest steps left that a state's row holds */
    uint32_t *by_distance;
    struct active_state *active;
    uint32_t timely_states; /* those in `by_distance`, which can arrive by the horizon */
    double *step_cost, *cost_until_horizon; /* for each number of steps left */
    size_t work;                            /* of one run, in edges and pairs */
} backward_t;

/* About the work of a pass from the starts, which also bounds the entries of its rows. */
size_t backward_work(const mdp_t *mdp, uint32_t horizon);

/* Covers no steps yet. Like the next, it reports failure in owner->failed. */
backward_t backward_new(pool_t *owner, const mdp_t *mdp, uint32_t horizon, coverage_t coverage);

/* Moves on from the steps covered so far to those up to, but without, `end`. Earlier values are
 * kept only as far as the new ones depend on them, so a long pass can run in little memory. */
void backward_cover(backward_t *pass, uint32_t end);

/* Computes the values for the steps covered. The objective's arrays stay in use afterwards. */
void backward_run(backward_t *pass, const objective_t *objective);

double backward_value(const backward_t *pass, uint32_t state, uint32_t left);

/* The expected value after `choice`, for a state that is not late with `left` steps. */
static inline double backward_after(const backward_t *pass, uint32_t choice, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    ptrdiff_t column = pass->column[left - 1];
    double sum = 0;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * pass->values[pass->edge_row[e] + column];
    }
    return sum;
}

/* Releases everything but `values`, and returns those. */
double *backward_finish(backward_t *pass);

#endif
