/* The tail of a profile's value, enclosed between two geometric series. One block of terms is
 * summed, and each later block is smaller by a share that agent/pass/decay.h bounds. */
#ifndef MSSP_MULTIAGENT_VALUE_GEOMETRIC_H
#define MSSP_MULTIAGENT_VALUE_GEOMETRIC_H

#include "multiagent/value/cohorts.h"

/* A zeroed one has no series under way. */
typedef struct {
    uint32_t blocks_tried;
    uint32_t begin, end; /* the times of the block that is summed; `end` is 0 if there is none */
    mssp_interval loss;  /* of the chance that nobody has arrived, over each block from `begin` */
    wide_t head, block;  /* the sums of the terms before the block, and in it */
} geometric_t;

/* Tries longer blocks than before, as far as `work` allows. No departures may be left, and the
 * value at risk must have passed. */
mssp_status geometric_begin(geometric_t *series, const cohorts_t *cohorts, size_t work,
                            budget_t *budget, mssp_error *err);

static inline bool geometric_is_under_way(const geometric_t *series) {
    return series->end > 0;
}

/* Whether the series under way will differ by little more than rounding. */
bool geometric_is_tight(const geometric_t *series);

/* To be called after each step, with the sum of all terms so far. Returns true at the end of the
 * block, and sets bounds on the whole value. */
bool geometric_add(geometric_t *series, const cohorts_t *cohorts, wide_t sum, mssp_interval *value);

#endif
