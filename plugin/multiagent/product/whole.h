/* The whole product: every configuration that the agents can reach, with every joint choice, held
 * in memory as one MDP so that the algorithms of agent/ apply to it. Team mates are
 * interchangeable. It is built on the quotients, so instant moves form no end component in it. */
#ifndef MSSP_MULTIAGENT_PRODUCT_WHOLE_H
#define MSSP_MULTIAGENT_PRODUCT_WHOLE_H

#include "multiagent/product/explorer.h"

typedef struct {
    double states, choices, edges;
} product_size_t;

/* At least the size of the whole product, found without exploring it: it counts every way to
 * spread each team over its MDP, reachable or not. Doubles, since the counts outgrow integers. */
product_size_t estimate_product(const problem_t *problem);

typedef struct {
    explorer_t explorer; /* its memory holds the MDP */
    mdp_t mdp; /* state n is configuration n; it has no `model_state`, `mdp_state` or `earliest` */
} whole_product_t;

/* Fills a zeroed product, whose explorer needs explorer_free() even after a failure. Leaves
 * `distance` to find_distances(). There is no MDP if the budget stops. */
mssp_status whole_product_build(whole_product_t *whole, problem_t *problem, mssp_error *err);

/* Moves the explorer to the configuration and the joint choice that these stand for in the MDP. */
void whole_product_visit(whole_product_t *whole, uint32_t state, uint32_t choice);

#endif
