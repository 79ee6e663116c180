/* The part of a timed run in which the agents obey a table. */
#ifndef MSSP_SOLVE_SIMULATION_TIMED_TABLE_H
#define MSSP_SOLVE_SIMULATION_TIMED_TABLE_H

#include "solve/simulation/sampler.h"

/* Sets sampler->has_path. Failure is reported in owner->failed. */
void find_paths_to_targets(pool_t *owner, sampler_t *sampler);

/* Goes from event to event until the table ends, somebody arrives or the run is cut off. Each agent
 * is then in its state since its `ticks`, and its entry of `branches` is the move that it has yet
 * to finish, or NONE. */
mssp_status obey_timed_table(sampler_t *sampler, mssp_error *err);

#endif
