/* Sampling an agent's instant moves, which may go on for very long or for ever. */
#ifndef MSSP_SOLVE_SIMULATION_INSTANT_MOVES_H
#define MSSP_SOLVE_SIMULATION_INSTANT_MOVES_H

#include "solve/simulation/sampler.h"

/* Follows the agent's plan up to the first move that takes time or arrives, and leaves the agent in
 * the state where that move begins. The branch is NONE if the agent circles for ever instead. */
mssp_status pass_instant_moves(sampler_t *sampler, uint32_t agent, outcome_t *out, mssp_error *err);

#endif
