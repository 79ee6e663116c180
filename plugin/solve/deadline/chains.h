/* A strategy as a fleet of Markov chains, so that the solver for deadlines can value it: a chain
 * leaves nothing to choose. A profile has one for each cohort, and a table one for all agents. */
#ifndef MSSP_SOLVE_DEADLINE_CHAINS_H
#define MSSP_SOLVE_DEADLINE_CHAINS_H

#include "model/durations.h"
#include "solvers/deadline/fleet.h"

/* One agent on a chain. */
typedef struct {
    mssp_instance *instance;
    problem_t problem;
} lone_chain_t;

typedef struct {
    number_pool_t numbers;
    lone_chain_t *at;
    fleet_t fleet;
} chains_t;

/* `rounding` is that of the problem's durations. Call chains_close() even after a failure. The
 * chains are of no use if the budget has stopped by the end of this. */
mssp_status chains_open(chains_t *chains, problem_t *problem, rounding_t rounding,
                        const mssp_strategy *strategy, mssp_error *err);
void chains_close(chains_t *chains);

/* One agent of a team, with the instance's ticks and without its question. */
mssp_status lone_instance(const mssp_instance *instance, uint32_t team, uint32_t start,
                          rounding_t rounding, mssp_instance **out, mssp_error *err);

#endif
