/* Survival curves of every state at once, from which the value of any configuration is a sum of
 * products. */
#ifndef MSSP_MULTIAGENT_PRODUCT_CURVES_H
#define MSSP_MULTIAGENT_PRODUCT_CURVES_H

#include <mssp/evaluate.h>

#include "agent/mdp.h"

/* Curves are read this many terms at a time, and their length is a multiple of it. */
enum { CURVE_CHUNK = 8 };

/* The longest length up to `wanted` at which `rows` curves stay cheap to build and to hold. */
uint32_t affordable_length(size_t wanted, size_t rows, size_t memory);

/* The product of the rows over one chunk. */
static inline void multiply_chunk(const double *const *rows, uint32_t count, uint32_t step,
                                  double *restrict product) {
    double chunk[CURVE_CHUNK] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (uint32_t i = 0; i < count; i++) {
        for (int t = 0; t < CURVE_CHUNK; t++) {
            chunk[t] *= rows[i][step + t];
        }
    }
    for (int t = 0; t < CURVE_CHUNK; t++) {
        product[t] = chunk[t];
    }
}

/* Sums the products of falling curves until a term is at most `negligible`, and sets *last to the
 * last term. All terms before `first` must be 1. */
double sum_of_products(const double *const *rows, uint32_t count, uint32_t first, uint32_t length,
                       double negligible, double *last);

/* A deterministic rule's curves on one MDP. */
typedef struct {
    const mdp_t *mdp;
    uint32_t length;
    double *survival;    /* states x length */
    const double *steps; /* at least the expected steps from each state */
    double longest;      /* the largest finite one of those */
} rule_curves_t;

/* `steps` is borrowed. Check owner->failed afterwards. */
rule_curves_t rule_curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *choice,
                                const double *steps, uint32_t length);

/* The value if the agent in each slot follows its rule from its state. `rows` is scratch. */
mssp_interval value_under_rules(const rule_curves_t *const *rules, const uint32_t *states,
                                uint32_t slots, const double **rows);

#endif
