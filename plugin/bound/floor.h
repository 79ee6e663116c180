/* The lower bound that every answer carries.
 *
 * Let v_t(s) be one agent's least chance of not arriving within t steps. For a fixed t the joint
 * minimum factorises, even for coordinated agents, so the sum over t of the product of the agents'
 * v_t is below the value of every strategy. So is each prefix of that sum. */
#ifndef MSSP_BOUND_FLOOR_H
#define MSSP_BOUND_FLOOR_H

#include "evaluate/profile.h"

typedef struct {
    uint32_t horizon;
    double *curves; /* v_t of each squad's start: squads x horizon */
    double bound;
} survival_floor;

/* `baseline` is any profile's appraisal: it says how many terms matter. */
mssp_status find_floor(problem *task, const appraisal *baseline, survival_floor *out,
                       mssp_error *err);

static inline double floor_at(const survival_floor *lowest, uint32_t squad_index, uint32_t step) {
    return step < lowest->horizon ? lowest->curves[(size_t)squad_index * lowest->horizon + step]
                                  : 0;
}

/* The product over all agents. */
double floor_term(const problem *task, const survival_floor *lowest, uint32_t step);

#endif
