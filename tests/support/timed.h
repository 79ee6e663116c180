/* Models with durations, and their unrolled twins. A failure fails the test. */
#ifndef MSSP_TESTS_TIMED_H
#define MSSP_TESTS_TIMED_H

#include "fixtures.h"

typedef struct {
    uint32_t states, agents;
    uint32_t longest; /* duration, in halves of the reward's unit */
    uint32_t instant; /* the percentage of choices that take no time, some of them in cycles */
} timed_shape_t;

/* Has dead ends, self-loops, repeated successors, durations that depend on the outcome and, for
 * some seeds, agents with different starts and targets. */
mssp_instance *random_timed_instance(uint64_t seed, timed_shape_t shape);

/* The same instance without a reward, in which every tick of a move is a state of its own. Its
 * values times the tick are the timed ones. No move may be instant. */
mssp_instance *unrolled(const mssp_instance *timed);

/* The ticks that a branch lasts. */
uint32_t branch_ticks(const mssp_instance *timed, uint32_t state, uint32_t choice, uint32_t branch);

/* The survival curve sums to the value if it ends soon enough, and else to less. */
void assert_curve_sums_to_value(const mssp_instance *timed, const mssp_result *result);

#endif
