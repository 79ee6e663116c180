/* The greedy strategy may reach far more configurations than matter, so it is built only where
 * agents are likely to be. Elsewhere they follow their own optima.
 *
 * Probability flows from the start and collects in nodes. A node's expected loss is that
 * probability times what the own optima may lose there. If it exceeds a threshold, the node gets
 * its greedy joint choice and passes the probability to its successors. The threshold falls
 * until the losses add up to little. Nodes of high value go first, since agents pass those
 * earlier. */
#include "solvers/coorhit/greedy.h"

#include <string.h>

#include "solvers/coorhit/candidates.h"

/* Each round scans all nodes, so the threshold falls fast. After the last it is far below
 * rounding. */
enum { THRESHOLD_STEP = 8, MAX_ROUNDS = 24 };

/* The work of queueing and unpacking a node, besides its expansion. */
enum { PROPAGATION_WORK = 200 };

/* Treating near ties as ties may cost this share of the allowed loss along a path. */
static const double TIE_SHARE = 0.25;

typedef struct {
    double probability; /* that has come in and not been passed on */
    float residual;     /* what a backup would add, if that is more than a tie */
    bool is_queued;
} inflow_t;

typedef struct {
    pool_t memory;
    search_t *search;
    VECTOR(inflow_t) inflows; /* for each node */
    heap_t queue;
    double threshold, tie;
    double *slack;
    uint32_t *choices;
    candidates_t candidates;
    expansion_t expansion;
} flow_t;

static double expected_loss(flow_t *flow, uint32_t number) {
    double loss = search_upper(flow->search, number) - search_node(flow->search, number)->lower;
    return loss > 0 ? weigh(flow->inflows.at[number].probability, loss) : 0;
}

static void queue_if_significant(flow_t *flow, uint32_t number) {
    inflow_t *inflow = &flow->inflows.at[number];
    if (!inflow->is_queued && expected_loss(flow, number) > flow->threshold) {
        inflow->is_queued = heap_push(&flow->memory, &flow->queue,
                                      -search_node(flow->search, number)->lower, number);
    }
}

/* The own optima win ties, so that agents who no longer matter do not wander. */
static void choose_greedily(flow_t *flow, uint32_t number) {
    search_t *search = flow->search;
    candidates_t *candidates = &flow->candidates;
    if (!candidates_open(search, candidates, number)) {
        return;
    }
    search_own_choices(search, candidates->states, flow->choices);
    double best = swept_choice_bound(search, flow->choices);
    search_store_choices(search, number, flow->choices);
    while (best > search_node(search, number)->lower + flow->tie &&
           next_candidate(search, candidates, best - flow->tie)) {
        double value = swept_choice_bound(search, candidates->choices);
        if (value < best - flow->tie) {
            best = value;
            search_store_choices(search, number, candidates->choices);
        }
    }
    double residual = best - value_array_bound(search->swept, candidates->states);
    flow->inflows.at[number].residual = residual > flow->tie ? (float)residual : 0;
}

static void count_slack(flow_t *flow, const uint32_t *states, double slack) {
    uint32_t leader = value_array_leader(flow->search->swept, states);
    if (leader != NONE) {
        flow->slack[leader] += slack;
    }
}

static void propagate(flow_t *flow, uint32_t number) {
    search_t *search = flow->search;
    double probability = flow->inflows.at[number].probability;
    flow->inflows.at[number] = (inflow_t){.residual = flow->inflows.at[number].residual};
    if (!search_node(search, number)->has_choice) {
        choose_greedily(flow, number);
    }
    search_states(search, number, flow->choices);
    count_slack(flow, flow->choices, weigh(probability, flow->inflows.at[number].residual));
    search_stored_choices(search, number, flow->choices, flow->choices);
    bool is_whole = search_expand(search, number, flow->choices, &flow->expansion);
    while (flow->inflows.count < explorer_count(&search->explorer) &&
           VECTOR_PUSH(&flow->memory, flow->inflows, (inflow_t){0})) {
    }
    for (size_t i = 0; is_whole && !flow->memory.failed && i < flow->expansion.branches.count;
         i++) {
        branch_t next = flow->expansion.branches.at[i];
        flow->inflows.at[next.node].probability += probability * next.probability;
        queue_if_significant(flow, next.node);
    }
    search_spend(search, PROPAGATION_WORK);
}

static bool can_go_on(const flow_t *flow) {
    return !flow->memory.failed && !search_is_spent(flow->search);
}

/* Propagates until no node is above the threshold. Returns the expected loss that remains. */
static double propagate_round(flow_t *flow) {
    for (uint32_t number = 0; number < flow->inflows.count; number++) {
        queue_if_significant(flow, number);
    }
    while (flow->queue.count > 0 && can_go_on(flow)) {
        propagate(flow, heap_pop(&flow->queue).item);
    }
    double loss = 0;
    for (uint32_t number = 0; number < flow->inflows.count; number++) {
        loss += expected_loss(flow, number);
    }
    return loss;
}

mssp_status extract_greedy_strategy(search_t *search, double allowed, double *slack,
                                    mssp_error *err) {
    flow_t flow = {.search = search,
                   .threshold = allowed,
                   .tie = TIE_SHARE * allowed / search_node(search, 0)->lower};
    RELEASE_ON_RETURN(flow.memory);
    flow.slack = memset(slack, 0, search->swept->mdp.states * sizeof *slack);
    flow.choices = POOL_NEW(&flow.memory, uint32_t, search->slots.count);
    (void)VECTOR_PUSH(&flow.memory, flow.inflows, (inflow_t){.probability = 1});
    for (int round = 0; round < MAX_ROUNDS && can_go_on(&flow) && propagate_round(&flow) > allowed;
         round++) {
        flow.threshold /= THRESHOLD_STEP;
    }
    return flow.memory.failed || search_failed(search) ? FAIL_MEMORY(err) : MSSP_OK;
}
