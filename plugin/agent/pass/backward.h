/* The backward pass: one agent's least expected cost, for each state and each number of ticks left
 * until a horizon. The floor, best replies, deadlines and the curves of a rule are this pass with
 * different costs. Without durations a tick is a step.
 *
 * Instant moves must form no end component, or the values of its members come out too low. */
#ifndef MSSP_AGENT_PASS_BACKWARD_H
#define MSSP_AGENT_PASS_BACKWARD_H

#include "agent/mdp.h"
#include "agent/pass/bans.h"
#include "support/budget.h"
#include "support/tolerances.h"

/* What an agent pays, and may do. Zeroed fields leave their part out. */
typedef struct {
    /* An agent that has not arrived by time t pays weight[t - first_weighted], for each t from
     * `first_weighted` up to, but without, the horizon. */
    const double *weight;
    uint32_t first_weighted;
    /* One that has not arrived by the horizon pays `late_cost` on top. If there is a `rule_value`,
     * the expected ticks from each state of a rule that it then follows, it pays `overtime_weight`
     * for each expected tick past the horizon instead, where that is less. */
    double late_cost, overtime_weight;
    const double *rule_value;
    /* What arriving by the horizon costs: 0 or less. With -1 and no other cost, a value is minus
     * the chance of arriving, which keeps its digits however small it is. */
    double arrival_cost;
    /* If positive, the values are chances: they are kept at most 1, and become 0 below this. There
     * must then be no weight. */
    double least_chance;
    /* For each state, the only choice allowed there, or NONE to allow all. */
    const uint32_t *rule;
    bans_t bans;
} costs_t;

/* The costs whose value is the chance of not arriving in time: under `rule`, or the floor if NULL.
 */
static inline costs_t chance_of_missing(const uint32_t *rule) {
    return (costs_t){.late_cost = 1, .least_chance = VANISHING_CHANCE, .rule = rule};
}

/* The pairs of a state and the ticks left that a pass has values for. */
typedef enum {
    FROM_STARTS,         /* those that matter to an agent who begins on a start */
    FROM_STARTS_AS_ROWS, /* the same, and backward_row() can read them */
    FROM_EVERY_STATE,    /* all */
    AS_TABLE             /* all, for backward_finish() */
} coverage_t;

typedef struct backward backward_t;

typedef struct {
    size_t work, entries;
} backward_size_t;

/* About what a pass from the starts takes: edges to back up, and values to hold. */
backward_size_t backward_size(const mdp_t *mdp, uint32_t horizon);

/* All functions here report failure in owner->failed. A pass is used either with backward_run() or
 * with backward_advance(). Those two return false after a failure, or if `budget` stops a pass that
 * is not short or that passes its memory limit, and the values then mean nothing. */
backward_t *backward_new(pool_t *owner, const mdp_t *mdp, uint32_t horizon, coverage_t coverage,
                         budget_t *budget);

/* Computes all values up to the horizon, and may be called again with other costs. The arrays of
 * `costs` stay in use afterwards. */
bool backward_run(backward_t *pass, const costs_t *costs);

/* Computes the values of the next segment, which goes no further than `last` ticks left, and
 * forgets the earlier ones. So a long pass runs in little memory. Also false once `last` is behind
 * it. */
bool backward_advance(backward_t *pass, const costs_t *costs, uint32_t last);

/* The ticks left that the pass has values for: from `begin` up to, but without, `end`. */
typedef struct {
    uint32_t begin, end;
} span_t;

span_t backward_span(const backward_t *pass);

/* Of the last run or segment, in the budget's units. */
size_t backward_work(const backward_t *pass);

double backward_value(const backward_t *pass, uint32_t state, uint32_t left);

/* The cost of `choice` and what follows it, for a state that can arrive in the ticks `left`. */
double backward_choice_cost(const backward_t *pass, uint32_t choice, uint32_t left);

/* No two choices differ in cost by more than this. */
double backward_cost_range(const backward_t *pass, uint32_t left);

/* Two costs of about this size that differ by no more may really be equal. */
double backward_rounding(const backward_t *pass, double cost, uint32_t left);

/* A state's values for ascending ticks left, beginning with its distance. */
const double *backward_row(const backward_t *pass, uint32_t state);

/* Numbers the pairs that have values, from 0 up to, but without, backward_pairs(). */
size_t backward_pair(const backward_t *pass, uint32_t state, uint32_t left);
size_t backward_pairs(const backward_t *pass);

/* Releases a pass of chances, and returns its values as a table of states x ticks left. */
double *backward_finish(backward_t *pass);

#endif
