/* The best chance that someone arrives by a deadline. Each agent does its best alone, and
 * docs/proofs.md shows that no coordination does better. */
#ifndef MSSP_SOLVERS_DEADLINE_DEADLINE_H
#define MSSP_SOLVERS_DEADLINE_DEADLINE_H

#include "solvers/deadline/plan.h"

/* `ticks` may be infinite. The bound holds even after a stop, and there may be a strategy then too.
 * It needs freeing even after a failure. */
mssp_status plan_for_deadline(number_pool_t *owner, const problem_t *problem, const fleet_t *fleet,
                              double ticks, bool exactly, planned_t *out, mssp_error *err);

#endif
