/* The whole reachable product as one agent's MDP, with team mates interchangeable. */
#ifndef MSSP_MULTIAGENT_PRODUCT_WHOLE_H
#define MSSP_MULTIAGENT_PRODUCT_WHOLE_H

#include "multiagent/product/configurations.h"
#include "multiagent/product/slots.h"

typedef struct {
    double states, choices, edges;
} product_size_t;

/* Upper estimates, which cannot overflow. */
product_size_t estimate_product(const problem_t *problem);

typedef struct {
    pool_t memory;
    mdp_t mdp; /* the start is state 0; it has no `original`, `local` or `depth` */
    slots_t slots;
    configuration_set_t configs;
    uint32_t *states, *choices; /* of each slot, as product_recall() left them */
} product_t;

/* Fills a zeroed product, which needs product_free() even after a failure. */
mssp_status product_build(product_t *whole, const problem_t *problem, mssp_error *err);
void product_free(product_t *whole);

/* Sets whole->states and whole->choices to what a state and one of its choices stand for. */
void product_recall(product_t *whole, uint32_t state, uint32_t choice);

#endif
