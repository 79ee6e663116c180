/* Lower bounds on memoryless profiles that are decided in part. Agents are decided in order: those
 * before the one in hand count with their rules, those after it with their floors, and that one
 * with its best reply, with a clock, among those that keep to its choices so far.
 *
 * The numbers are integers that round down, as in exact/floor.h, so a bound holds exactly. */
#ifndef MSSP_EXHAUSTIVE_GAUGE_H
#define MSSP_EXHAUSTIVE_GAUGE_H

#include "exact/odds.h"
#include "response/timeline.h"
#include "solve/answer.h"

/* In units of 2^-FRACTION_BITS. A window is short enough for its sum to fit. */
typedef uint64_t amount;
enum { FRACTION_BITS = 49 };

typedef struct {
    numbers owner;
    problem *task;
    const uint32_t *order; /* the agents, as they are decided */
    window span;
    timeline *lines;      /* for each team */
    amount **probability; /* for each team and edge */
    amount *before;       /* for each place in the order and step: the decided agents' product */
    amount *after;        /* likewise, the later agents' */
    amount *cost;         /* for each moment */
    size_t work;
} gauge;

/* Release bounds->owner even after a failure. `order` is borrowed. */
mssp_status gauge_open(gauge *bounds, problem *task, const odds *teams, const uint32_t *order,
                       const appraisal *baseline, mssp_error *err);

/* `rule` has an arena choice or NONE for each state. */
double gauge_bound(gauge *bounds, uint32_t place, const uint32_t *rule);

/* Takes the agent's rule as final, so that the next place can be bounded. */
void gauge_decide(gauge *bounds, uint32_t place, const uint32_t *rule);

#endif
