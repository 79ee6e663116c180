/* Lower bounds on memoryless profiles that are decided in part. Agents are decided in order: those
 * before the one in hand count with their rules, those after it with their floors, and that one
 * with its best reply, with a clock, among the plans that keep to its choices so far.
 *
 * An exact search relies on these bounds too. They are made of sums and products of positive
 * numbers alone, so their rounding has a simple limit, by which they are lowered. */
#ifndef MSSP_SOLVERS_EXHAUSTIVE_PARTIAL_BOUND_H
#define MSSP_SOLVERS_EXHAUSTIVE_PARTIAL_BOUND_H

#include "multiagent/search/answer.h"
#include "multiagent/search/replies.h"

typedef struct {
    pool_t memory;
    problem_t *problem;
    const uint32_t *order; /* the agents, as they are decided */
    window_t window;
    backward_t **teams;
    forward_t *forward; /* for each team */
    forward_scratch_t scratch;
    double *before;  /* for each place in the order and each time: the decided agents' product */
    double *after;   /* likewise, that of the later agents' floors */
    double *weight;  /* for each time */
    double rounding; /* at least the relative error of a bound */
    size_t work;
} partial_bound_t;

/* `bounds` must not move, and its memory needs releasing even after a failure. `order` is borrowed.
 * `teams` stays NULL if the memory limit stops it.
 */
mssp_status partial_bound_open(partial_bound_t *bounds, problem_t *problem, const uint32_t *order,
                               const answer_t *answer, mssp_error *err);

/* `rule` has a choice or NONE for each state. */
double partial_bound(partial_bound_t *bounds, uint32_t place, const uint32_t *rule);

/* Takes the agent's rule as final, so that the next place can be bounded. */
void partial_bound_decide(partial_bound_t *bounds, uint32_t place, const uint32_t *rule);

#endif
