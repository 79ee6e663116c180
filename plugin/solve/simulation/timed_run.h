/* One run of agents whose moves have durations. */
#ifndef MSSP_SOLVE_SIMULATION_TIMED_RUN_H
#define MSSP_SOLVE_SIMULATION_TIMED_RUN_H

#include "solve/simulation/sampler.h"

/* The agents are on their starts, and none has arrived. */
mssp_status sample_timed_run(sampler_t *sampler, run_t *out, mssp_error *err);

#endif
