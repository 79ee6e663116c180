#include "multiagent/value/joint.h"

#include "multiagent/product/configurations.h"
#include "multiagent/product/outcomes.h"

typedef struct {
    pool_t memory;
    const crowd_t *agents;
    size_t edges_left;
    uint32_t *course_of; /* each slot's */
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
    const crowd_t *agents = product->agents;
    for (uint32_t w = 0, slot = 0; w < agents->walker_count; w++) {
        const walker_t *group = &agents->walkers[w];
        for (uint32_t i = 0; i < group->count; i++, slot++) {
            product->course_of[slot] = (uint32_t)(group->route - agents->courses);
            product->outcomes.moves[slot] = (move_t){(uint32_t)group->now.nodes.count,
                                                     group->now.nodes.at, group->now.mass.at, 0};
        }
    }
    return add_node(product);
}

static bool add_configuration(joint_t *product, uint32_t number) {
    configurations_states(&product->configs, number, product->nodes);
    for (uint32_t slot = 0; slot < product->outcomes.slots; slot++) {
        const chain_t *chain = &product->agents->courses[product->course_of[slot]].chain;
        uint32_t node = product->nodes[slot];
        const uint32_t *first = &chain->first_edge.at[node];
        product->outcomes.moves[slot] = (move_t){.arrive = chain->exit.at[node]};
        if (first[0] < first[1]) {
            product->outcomes.moves[slot] =
                (move_t){first[1] - first[0], chain->successor.at + first[0],
                         chain->probability.at + first[0], chain->exit.at[node]};
        }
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

mssp_status joint_remainder(const crowd_t *agents, size_t max_edges, mssp_interval *out,
                            mssp_error *err) {
    uint32_t slots = agents->problem->agents;
    size_t node_limit = 0;
    for (uint32_t i = 0; i < agents->course_count; i++) {
        node_limit = more(node_limit, chain_nodes(&agents->courses[i].chain));
    }
    joint_t product = {.agents = agents, .edges_left = max_edges, .chain.is_optional = true};
    product.course_of = POOL_NEW(&product.memory, uint32_t, slots);
    product.nodes = POOL_NEW(&product.memory, uint32_t, slots);
    product.outcomes = outcomes_new(&product.memory, slots, product.course_of);
    product.configs = configurations_new(slots, (uint32_t)node_limit, 0);
    *out = (mssp_interval){0, INFINITY};
    mssp_status status = solve_product(&product, out, err);
    chain_free(&product.chain);
    configurations_free(&product.configs);
    pool_release(&product.memory);
    return status;
}
