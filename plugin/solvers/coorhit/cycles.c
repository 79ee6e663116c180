/* Policy iteration on a set of nodes, with every other node held at its lower bound.
 *
 * If no joint choice beats the resulting values by more than r, then value / (1 + r) is a lower
 * bound, as every step costs 1. The same policy against the other nodes' upper bounds gives upper
 * bounds. While it runs, the members' `lower` holds trial values, so that expansions price them. */
#include "solvers/coorhit/cycles.h"

#include <float.h>
#include <string.h>

#include "numeric/chain.h"
#include "solvers/coorhit/menu.h"

enum { MAX_ROUNDS = 200 };

typedef struct {
    pool_t memory;
    space_t *graph;
    const uint32_t *members;
    uint32_t count;
    uint32_t known;     /* the nodes that `position` covers */
    uint32_t *position; /* 1 + each node's place among the members, or 0 */
    uint32_t *policy;   /* members x slots */
    double *proven;     /* the members' lower bounds */
    wide_t *values;
    double error;
    double negligible; /* a gain in one step */
    chain_t chain;
    menu_t card;
    expansion_t step;
} cycle_set_t;

static uint32_t *policy_of(const cycle_set_t *set, uint32_t member) {
    return set->policy + (size_t)member * set->graph->slots.count;
}

static void follow_own_optima(cycle_set_t *set, uint32_t member) {
    const space_t *graph = set->graph;
    uint32_t *choices = policy_of(set, member);
    configurations_states(&graph->nodes, set->members[member], choices);
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        choices[slot] =
            graph->problem->teams[graph->slots.team[slot]].optimum.choice[choices[slot]];
    }
}

static void add_member(cycle_set_t *set, bool optimistic) {
    double cost = set->step.steps, exit = set->step.arrival;
    for (size_t i = 0; i < set->step.branches.count; i++) {
        branch_t next = set->step.branches.at[i];
        if (next.node < set->known && set->position[next.node]) {
            chain_add_edge(&set->chain, set->position[next.node] - 1, next.probability);
        } else {
            double value = optimistic ? next.lower : space_upper(set->graph, next.node);
            cost += isinf(value) ? value : next.probability * value;
            exit += next.probability;
        }
    }
    chain_end_node(&set->chain, exit, cost);
}

/* Does nothing if the space is spent. */
static mssp_status evaluate_policy(cycle_set_t *set, bool optimistic, mssp_error *err) {
    chain_clear(&set->chain);
    for (uint32_t m = 0; m < set->count; m++) {
        if (!space_expand(set->graph, set->members[m], policy_of(set, m), &set->step)) {
            return MSSP_OK;
        }
        add_member(set, optimistic);
    }
    return chain_solve(&set->chain, set->values, &set->error, err);
}

/* Returns by how much the best other joint choice may undercut `value`, and adopts it if it does so
 * by more than `margin`. */
static double challenge(cycle_set_t *set, uint32_t member, double value, double margin) {
    space_t *graph = set->graph;
    size_t bytes = graph->slots.count * sizeof *set->policy;
    double noise = isinf(value) ? 0 : 4 * DBL_EPSILON * value, best = value + noise;
    if (!menu_open(graph, &set->card, set->members[member])) {
        return 0;
    }
    while (menu_serve(graph, &set->card, best)) {
        if (memcmp(set->card.choices, policy_of(set, member), bytes) != 0 &&
            space_expand(graph, set->members[member], set->card.choices, &set->step) &&
            set->step.lower < best) {
            best = set->step.lower;
            if (best < value - noise - margin) {
                memcpy(policy_of(set, member), set->card.choices, bytes);
            }
        }
    }
    return value + noise - best;
}

/* The greedy policy may circle for ever. Where it does, the own optima lead out. */
static mssp_status start_policy(cycle_set_t *set, mssp_error *err) {
    for (uint32_t m = 0; m < set->count; m++) {
        policy_of(set, m)[0] = NONE;
        challenge(set, m, INFINITY, 0);
        if (policy_of(set, m)[0] == NONE) {
            follow_own_optima(set, m);
        }
    }
    TRY(evaluate_policy(set, true, err));
    bool circles = false;
    for (uint32_t m = 0; m < set->count; m++) {
        if (!wide_is_finite(set->values[m])) {
            follow_own_optima(set, m);
            circles = true;
        }
    }
    return circles ? evaluate_policy(set, true, err) : MSSP_OK;
}

/* Returns the largest gain on offer, and whether any was taken. */
static double improve_policy(cycle_set_t *set, bool *changed) {
    double largest = 0;
    for (uint32_t m = 0; m < set->count; m++) {
        space_node(set->graph, set->members[m])->lower = narrow(set->values[m]);
    }
    *changed = false;
    for (uint32_t m = 0; m < set->count; m++) {
        double value = narrow(set->values[m]);
        double margin = set->negligible + 2 * set->error + 8 * DBL_EPSILON * value;
        double gain = challenge(set, m, value, margin);
        if (gain > margin + 8 * DBL_EPSILON * value) {
            space_node(set->graph, set->members[m])->lower = value - gain;
            *changed = true;
        }
        largest = most(largest, gain);
    }
    return largest;
}

static mssp_status raise_lower_bounds(cycle_set_t *set, mssp_error *err) {
    TRY(start_policy(set, err));
    for (int round = 0; round < MAX_ROUNDS && !space_is_spent(set->graph) && set->error < 0.5;
         round++) {
        bool changed = false;
        double residual = most(improve_policy(set, &changed), set->error);
        if (!changed && !space_is_spent(set->graph)) {
            for (uint32_t m = 0; m < set->count; m++) {
                set->proven[m] = most(set->proven[m], chain_lower(set->values[m], residual));
            }
            break;
        }
        TRY(evaluate_policy(set, true, err));
    }
    return MSSP_OK;
}

static mssp_status settle(cycle_set_t *set, mssp_error *err) {
    space_t *graph = set->graph;
    for (uint32_t m = 0; m < set->count; m++) {
        set->position[set->members[m]] = m + 1;
        set->proven[m] = space_node(graph, set->members[m])->lower;
    }
    mssp_status status = raise_lower_bounds(set, err);
    for (uint32_t m = 0; m < set->count; m++) {
        space_node(graph, set->members[m])->lower = set->proven[m];
    }
    TRY(status);
    TRY(evaluate_policy(set, false, err));
    for (uint32_t m = 0; m < set->count && !space_is_spent(graph); m++) {
        space_offer(graph, set->members[m], policy_of(set, m),
                    chain_upper(set->values[m], set->error));
    }
    return MSSP_OK;
}

mssp_status settle_cycles(space_t *graph, const uint32_t *members, uint32_t count, double tolerance,
                          mssp_error *err) {
    cycle_set_t set = {.negligible = most(tolerance / 16 / space_node(graph, 0)->lower, 1e-13),
                       .graph = graph,
                       .members = members,
                       .count = count,
                       .known = graph->nodes.count,
                       .chain.is_optional = true};
    set.position = POOL_NEW(&set.memory, uint32_t, set.known);
    set.policy = POOL_NEW(&set.memory, uint32_t, (size_t)count * graph->slots.count);
    set.proven = POOL_NEW(&set.memory, double, count);
    set.values = POOL_NEW(&set.memory, wide_t, count);
    mssp_status status = set.memory.failed ? FAIL_MEMORY(err) : settle(&set, err);
    chain_free(&set.chain);
    pool_release(&set.memory);
    return status;
}
