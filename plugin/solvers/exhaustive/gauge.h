/* Lower bounds on memoryless profiles that are decided in part. Agents are decided in order: those
 * before the one in hand count with their rules, those after it with their floors, and that one
 * with its best reply, with a clock, among those that keep to its choices so far.
 *
 * The numbers are integers that round down, as in agent/integer_floor.h, so a bound holds exactly.
 */
#ifndef MSSP_SOLVERS_EXHAUSTIVE_GAUGE_H
#define MSSP_SOLVERS_EXHAUSTIVE_GAUGE_H

#include "agent/exact_mdp.h"
#include "agent/timeline.h"
#include "multiagent/answer.h"

/* In units of 2^-FRACTION_BITS. A window is short enough for its sum to fit. */
typedef uint64_t amount_t;
enum { FRACTION_BITS = 49 };

typedef struct {
    number_pool_t owner;
    problem_t *problem;
    const uint32_t *order; /* the agents, as they are decided */
    window_t span;
    timeline_t *lines;      /* for each team */
    amount_t **probability; /* for each team and edge */
    amount_t *before;       /* for each place in the order and step: the decided agents' product */
    amount_t *after;        /* likewise, the later agents' */
    amount_t *cost;         /* for each moment */
    size_t work;
} gauge_t;

/* Release bounds->owner even after a failure. `order` is borrowed. */
mssp_status gauge_open(gauge_t *bounds, problem_t *problem, const exact_mdp_t *teams,
                       const uint32_t *order, const evaluation_t *baseline, mssp_error *err);

/* `rule` has an MDP choice or NONE for each state. */
double gauge_bound(gauge_t *bounds, uint32_t place, const uint32_t *rule);

/* Takes the agent's rule as final, so that the next place can be bounded. */
void gauge_decide(gauge_t *bounds, uint32_t place, const uint32_t *rule);

#endif
