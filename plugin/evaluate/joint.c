#include "evaluate/joint.h"

#include "product/configs.h"
#include "product/outcomes.h"

typedef struct {
    pool memory;
    const crowd *agents;
    size_t edges_left;
    uint32_t *course_of; /* each slot's */
    uint32_t *nodes;
    outcome_walk walk;
    config_set configs;
    chain process; /* node 0 leads to where the agents are now, and n + 1 is configuration n */
} joint;

/* False if the product is too large or memory ran out. */
static bool add_node(joint *product) {
    outcome_walk *walk = &product->walk;
    for (bool found = outcomes_first(walk); found; found = outcomes_next(walk)) {
        uint32_t number = configs_add(&product->configs, walk->states);
        if (number == NONE || product->edges_left == 0) {
            return false;
        }
        product->edges_left--;
        chain_add_edge(&product->process, number + 1, walk->probability);
    }
    chain_end_node(&product->process, outcomes_arrival(walk), 1);
    return !product->process.memory.failed;
}

static bool add_present(joint *product) {
    const crowd *agents = product->agents;
    for (uint32_t w = 0, slot = 0; w < agents->walker_count; w++) {
        const walker *group = &agents->walkers[w];
        for (uint32_t i = 0; i < group->count; i++, slot++) {
            product->course_of[slot] = (uint32_t)(group->route - agents->courses);
            product->walk.moves[slot] = (move){(uint32_t)group->now.nodes.count,
                                               group->now.nodes.at, group->now.mass.at, 0};
        }
    }
    return add_node(product);
}

static bool add_configuration(joint *product, uint32_t number) {
    configs_states(&product->configs, number, product->nodes);
    for (uint32_t slot = 0; slot < product->walk.slots; slot++) {
        const chain *process = &product->agents->courses[product->course_of[slot]].process;
        uint32_t node = product->nodes[slot];
        const uint32_t *first = &process->first_edge.at[node];
        product->walk.moves[slot] = (move){.arrive = process->exit.at[node]};
        if (first[0] < first[1]) {
            product->walk.moves[slot] =
                (move){first[1] - first[0], process->successor.at + first[0],
                       process->probability.at + first[0], process->exit.at[node]};
        }
    }
    return add_node(product);
}

static mssp_status solve_product(joint *product, mssp_interval *out, mssp_error *err) {
    bool whole = !product->memory.failed && add_present(product);
    for (uint32_t number = 0; whole && number < product->configs.count; number++) {
        whole = add_configuration(product, number);
    }
    const chain *process = &product->process;
    wide *values = POOL_NEW(&product->memory, wide, chain_nodes(process));
    if (product->memory.failed || product->configs.memory.failed || process->memory.failed) {
        return FAIL_MEMORY(err);
    }
    if (!whole) {
        return MSSP_OK;
    }
    double error = 0;
    TRY(chain_solve(process, values, &error, err));
    wide sum = widen(0);
    for (uint32_t e = 0; e < process->first_edge.at[1]; e++) {
        wide value = values[process->successor.at[e]];
        sum = wide_is_finite(value) ? wide_add_weighted(sum, process->probability.at[e], value)
                                    : value;
    }
    *out = (mssp_interval){chain_lower(sum, error), chain_upper(sum, error)};
    return MSSP_OK;
}

mssp_status joint_remainder(const crowd *agents, size_t max_edges, mssp_interval *out,
                            mssp_error *err) {
    uint32_t slots = agents->task->agents;
    size_t node_limit = 0;
    for (uint32_t i = 0; i < agents->course_count; i++) {
        node_limit = more(node_limit, chain_nodes(&agents->courses[i].process));
    }
    joint product = {.agents = agents, .edges_left = max_edges, .process.is_optional = true};
    product.course_of = POOL_NEW(&product.memory, uint32_t, slots);
    product.nodes = POOL_NEW(&product.memory, uint32_t, slots);
    product.walk = outcomes_new(&product.memory, slots, product.course_of);
    product.configs = configs_new(slots, (uint32_t)node_limit, 0);
    *out = (mssp_interval){0, INFINITY};
    mssp_status status = solve_product(&product, out, err);
    chain_free(&product.process);
    configs_free(&product.configs);
    pool_release(&product.memory);
    return status;
}
