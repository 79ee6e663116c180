/* The models of mssp/product.h, for an instance without avoided states and cap. */
#ifndef MSSP_MULTIAGENT_EXPORT_EXPORT_H
#define MSSP_MULTIAGENT_EXPORT_EXPORT_H

#include <mssp/product.h>

#include "multiagent/problem.h"

typedef struct {
    const mssp_strategy
        *strategy; /* whose chain is wanted; NULL for the product with all its choices */
    unsigned flags;
    bool keeps_arrival_times; /* up to `horizon`: see mssp_plan_model() */
    uint32_t horizon;
} export_t;

/* The goal is state 0 of the model, and the start is state 1 unless the goal is all there is. */
mssp_status export_model(problem_t *problem, export_t wanted, mssp_model **out, mssp_error *err);

#endif
