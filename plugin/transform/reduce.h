/* Takes the avoided states and the cap out of an instance, so that no solver has to know of them.
 *
 * Avoided states become absorbing. A cap becomes one more agent, the timer, which comes last and
 * arrives when the cap has passed. For several arrivals the model gains a dead end, which holds the
 * agents that have arrived. States, choices and ticks keep their numbers, so
 * transform/carry.h can lift a strategy back. */
#ifndef MSSP_TRANSFORM_REDUCE_H
#define MSSP_TRANSFORM_REDUCE_H

#include "transform/subject.h"

typedef enum {
    KEEP_CAP,
    CAP_IN_TICKS,    /* for work on whole ticks: the timer takes those next to the cap, at random */
    CAP_AS_DURATION, /* for work on true durations: it takes the cap, which is rounded like any move
                      */
} cap_handling_t;

/* Unless the cap is kept, a table's rows must have times. */
mssp_status reduce(subject_t *subject, cap_handling_t cap, mssp_error *err);

#endif
