/* What the floor of a whole MDP tells about a corridor. */
#ifndef MSSP_AGENT_PASS_FLOOR_PLANS_H
#define MSSP_AGENT_PASS_FLOOR_PLANS_H

#include "agent/corridor.h"
#include "agent/pass/backward.h"

/* A backward pass from the starts that holds the floor for all deadlines up to its horizon. */
typedef struct {
    backward_t *pass;
    uint32_t horizon;
} floor_table_t;

/* Agents who are on a start, and aim at deadlines. */
typedef struct {
    uint32_t state;
    const double *importance; /* of each number of ticks left, below the horizon */
} aim_t;

/* Adds the choices of the best plans for all those deadlines, wherever the importance that flows
 * through a state, times what a choice gains there, is more than `least_gain`. */
void corridor_add_floor_plans(corridor_t *corridor, floor_table_t floor, const aim_t *aims,
                              size_t count, double least_gain, budget_t *budget);

#endif
