/* Choosing a tick for durations whose greatest common divisor may be far too fine. */
#ifndef MSSP_MODEL_TICK_H
#define MSSP_MODEL_TICK_H

#include <gmp.h>
#include <mssp/instance.h>

#include "support/arithmetic.h"
#include "support/error.h"

/* The durations of an instance's model, of which there are few distinct ones as a rule. */
typedef struct {
    const double *of_kind;
    const uint32_t *kind; /* of each branch; NONE where its duration is never earned */
    uint32_t kinds;
} branch_lengths_t;

static inline double length_of_branch(branch_lengths_t lengths, uint32_t branch) {
    return lengths.kind[branch] == NONE ? 0 : lengths.of_kind[lengths.kind[branch]];
}

/* `tick` holds that divisor, and is left alone if it will do. */
mssp_status choose_tick(const mssp_instance *instance, branch_lengths_t lengths, mpq_t tick,
                        mssp_error *err);

#endif
