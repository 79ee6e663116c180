#include "multiagent/value/joint.h"

#include "multiagent/product/configurations.h"
#include "multiagent/product/outcomes.h"

typedef struct {
    pool_t memory;
    const cohorts_t *cohorts;
    size_t edges_left;
    uint32_t *rule_of; /* each slot's */
    uint32_t *nodes;
    outcomes_t outcomes;
    configuration_set_t configs;
    chain_t chain; /* node 0 leads to where the agents are now, and n + 1 is configuration n */
} joint_t;

/* False if the product is too large or memory ran out. */
static bool add_node(joint_t *product) {
    outcomes_t *outcomes = &product->outcomes;
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        uint32_t number = configurations_add(&product->configs, outcomes->states);
        if (number == NONE || product->edges_left == 0) {
            return false;
        }
        product->edges_left--;
        chain_add_edge(&product->chain, number + 1, outcomes->probability);
    }
    chain_end_node(&product->chain, outcomes_arrival(outcomes), 1);
    return !product->chain.memory.failed;
}

static bool add_present(joint_t *product) {
    const cohorts_t *cohorts = product->cohorts;
    for (uint32_t w = 0, slot = 0; w < cohorts->count; w++) {
        const cohort_t *cohort = &cohorts->at[w];
        const distribution_t *now = &cohort->pass.now;
        for (uint32_t i = 0; i < cohort->count; i++, slot++) {
            product->rule_of[slot] = (uint32_t)(cohort->rule - cohorts->rules);
            product->outcomes.moves[slot] =
                (move_t){(uint32_t)now->states.count, now->states.at, now->mass.at, 0};
        }
    }
    return add_node(product);
}

static bool add_configuration(joint_t *product, uint32_t number) {
    configurations_states(&product->configs, number, product->nodes);
    for (uint32_t slot = 0; slot < product->outcomes.slots; slot++) {
        const rule_chain_t *rule = &product->cohorts->rules[product->rule_of[slot]];
        product->outcomes.moves[slot] = mdp_move(rule->mdp, rule->choice[product->nodes[slot]]);
    }
    return add_node(product);
}

static mssp_status solve_product(joint_t *product, mssp_interval *out, mssp_error *err) {
    bool whole = !product->memory.failed && add_present(product);
    for (uint32_t number = 0; whole && number < product->configs.count; number++) {
        whole = add_configuration(product, number);
    }
    const chain_t *chain = &product->chain;
    wide_t *values = POOL_NEW(&product->memory, wide_t, chain_nodes(chain));
    if (product->memory.failed || product->configs.memory.failed || chain->memory.failed) {
        return FAIL_MEMORY(err);
    }
    if (!whole) {
        return MSSP_OK;
    }
    double error = 0;
    TRY(chain_solve(chain, values, &error, err));
    wide_t sum = widen(0);
    for (uint32_t e = 0; e < chain->first_edge.at[1]; e++) {
        wide_t value = values[chain->successor.at[e]];
        sum =
            wide_is_finite(value) ? wide_add_weighted(sum, chain->probability.at[e], value) : value;
    }
    *out = (mssp_interval){chain_lower(sum, error), chain_upper(sum, error)};
    return MSSP_OK;
}

mssp_status joint_remainder(const cohorts_t *cohorts, size_t max_edges, mssp_interval *out,
                            mssp_error *err) {
    uint32_t slots = cohorts->problem->agents;
    size_t node_limit = 0;
    for (uint32_t i = 0; i < cohorts->rule_count; i++) {
        node_limit = more(node_limit, cohorts->rules[i].mdp->states);
    }
    joint_t product = {.cohorts = cohorts, .edges_left = max_edges, .chain.is_optional = true};
    product.rule_of = POOL_NEW(&product.memory, uint32_t, slots);
    product.nodes = POOL_NEW(&product.memory, uint32_t, slots);
    product.outcomes = outcomes_new(&product.memory, slots, product.rule_of);
    product.configs = configurations_new(slots, (uint32_t)node_limit, 0);
    *out = (mssp_interval){0, INFINITY};
    mssp_status status = solve_product(&product, out, err);
    chain_free(&product.chain);
    configurations_free(&product.configs);
    pool_release(&product.memory);
    return status;
}
