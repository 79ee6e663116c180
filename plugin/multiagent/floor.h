/* The lower bound that every answer carries.
 *
 * Let v_t(s) be one agent's least chance of not arriving within t steps. For a fixed t the joint
 * minimum factorises, even for coordinated agents, so the sum over t of the product of the agents'
 * v_t is below the value of every strategy. So is each prefix of that sum. */
#ifndef MSSP_MULTIAGENT_FLOOR_H
#define MSSP_MULTIAGENT_FLOOR_H

#include "multiagent/value/profile.h"

typedef struct {
    uint32_t horizon;
    double *curves; /* v_t of each group's start: groups x horizon */
    double bound;
} floors_t;

/* `baseline` is any profile's appraisal: it says how many terms matter. */
mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, floors_t *out,
                       mssp_error *err);

static inline double floor_at(const floors_t *floors, uint32_t group_index, uint32_t step) {
    return step < floors->horizon ? floors->curves[(size_t)group_index * floors->horizon + step]
                                  : 0;
}

/* The product over all agents. */
double floor_term(const problem_t *problem, const floors_t *floors, uint32_t step);

#endif
