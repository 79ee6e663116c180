/* The true expected time of the first arrival, from one pass in rounded ticks.
 *
 * An agent's *drift* is the true time that has passed, less the rounded ticks that it has counted.
 * The first arrival is no later than that of the agent who is first by its count, so the value is
 * at most the rounded one plus the expected drift of that agent. docs/proofs.md has the proof. */
#ifndef MSSP_MULTIAGENT_VALUE_DRIFT_H
#define MSSP_MULTIAGENT_VALUE_DRIFT_H

#include "multiagent/value/profile.h"

/* Whether the value is the expected time of the first arrival, and no move was cut short. */
bool drift_serves(const problem_t *problem);

/* `true_ticks` has the true duration of each branch. Sets *is_done, and then *out, unless a plan is
 * randomised or makes an instant move, the profile is slow, or a limit intervenes. */
mssp_status value_by_drift(problem_t *problem, const mssp_strategy *profile,
                           const double *true_ticks, mssp_interval *out, bool *is_done,
                           mssp_error *err);

#endif
