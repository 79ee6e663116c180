/* The whole reachable product as one agent's arena, with team mates interchangeable. */
#ifndef MSSP_COORHIT_PRODUCT_H
#define MSSP_COORHIT_PRODUCT_H

#include "product/configs.h"
#include "product/seating.h"

typedef struct {
    double states, choices, edges;
} product_size;

/* Upper estimates, which cannot overflow. */
product_size estimate_product(const problem *task);

typedef struct {
    pool memory;
    arena field; /* the start is state 0; it has no `original`, `local` or `depth` */
    seating seats;
    config_set configs;
    uint32_t *states, *choices; /* of each slot, as product_recall() left them */
} product;

/* Fills a zeroed product, which needs product_free() even after a failure. */
mssp_status product_build(product *whole, const problem *task, mssp_error *err);
void product_free(product *whole);

/* Sets whole->states and whole->choices to what a state and one of its choices stand for. */
void product_recall(product *whole, uint32_t state, uint32_t choice);

#endif
