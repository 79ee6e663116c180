/* The value of an autonomous profile. */
#ifndef MSSP_EVALUATE_PROFILE_H
#define MSSP_EVALUATE_PROFILE_H

#include <mssp/evaluate.h>

#include "evaluate/walker.h"

typedef struct {
    mssp_interval value;
    uint32_t horizon; /* the terms that were summed */
    bool slow;        /* whether the terms after them still matter */
} appraisal;

/* A stopped budget shortens the work but still allows some, so that a solver that was interrupted
 * can value what it returns. */
mssp_status evaluate_profile(problem *task, const mssp_strategy *profile, appraisal *out,
                             mssp_error *err);

/* The same, but gives up with an infinite upper bound once the value is known to pass `ceiling`. */
mssp_status evaluate_profile_below(problem *task, const mssp_strategy *profile, double ceiling,
                                   appraisal *out, mssp_error *err);

/* Bounds on the further steps of one agent of `group`, counting 0 if it has arrived. */
mssp_status remaining_steps(crowd *agents, const walker *group, mssp_interval *out,
                            mssp_error *err);

#endif
