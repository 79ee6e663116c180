/* Probability flows from the start. A node passes on what it holds once that, times what the own
 * optima would lose there, exceeds a threshold, and the threshold falls until little is at stake.
 * Nodes of high value go first, since those come earlier in a run. */
#include "solvers/coorhit/greedy.h"

#include <string.h>

#include "solvers/coorhit/menu.h"

enum { THRESHOLD_STEP = 8, MAX_ROUNDS = 24, PUSH_WORK = 200 };

typedef struct {
    double mass;
    float residual; /* what a backup would add, if that is more than a tie */
    bool is_queued;
} holding_t;

typedef struct {
    pool_t memory;
    space_t *graph;
    VECTOR(holding_t) held; /* for each node */
    heap_t queue;
    double threshold, tie;
    double *slack;
    uint32_t *choices;
    menu_t card;
    expansion_t step;
} flow_t;

static double at_stake(flow_t *run, uint32_t number) {
    double loss = space_upper(run->graph, number) - space_node(run->graph, number)->lower;
    return loss > 0 ? weigh(run->held.at[number].mass, loss) : 0;
}

static void consider(flow_t *run, uint32_t number) {
    holding_t *place = &run->held.at[number];
    if (!place->is_queued && at_stake(run, number) > run->threshold) {
        place->is_queued =
            heap_push(&run->memory, &run->queue, -space_node(run->graph, number)->lower, number);
    }
}

/* The own optima win ties, so that agents who no longer matter do not wander. */
static void choose(flow_t *run, uint32_t number) {
    space_t *graph = run->graph;
    menu_t *card = &run->card;
    if (!menu_open(graph, card, number)) {
        return;
    }
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        run->choices[slot] = graph->problem->teams->optimum.choice[card->states[slot]];
    }
    double best = space_screen(graph, run->choices);
    space_store_choices(graph, number, run->choices);
    while (best > space_node(graph, number)->lower + run->tie &&
           menu_serve(graph, card, best - run->tie)) {
        double value = space_screen(graph, card->choices);
        if (value < best - run->tie) {
            best = value;
            space_store_choices(graph, number, card->choices);
        }
    }
    double residual = best - lattice_bound(graph->swept, card->states);
    run->held.at[number].residual = residual > run->tie ? (float)residual : 0;
}

static void count_slack(flow_t *run, const uint32_t *states, double slack) {
    uint32_t leader = lattice_leader(run->graph->swept, states);
    if (leader != NONE) {
        run->slack[leader] += slack;
    }
}

static void pass_on(flow_t *run, uint32_t number) {
    space_t *graph = run->graph;
    double mass = run->held.at[number].mass;
    run->held.at[number] = (holding_t){.residual = run->held.at[number].residual};
    if (!space_node(graph, number)->has_choice) {
        choose(run, number);
    }
    configurations_states(&graph->nodes, number, run->choices);
    count_slack(run, run->choices, weigh(mass, run->held.at[number].residual));
    space_stored_choices(graph, number, run->choices, run->choices);
    bool is_whole = space_expand(graph, number, run->choices, &run->step);
    while (run->held.count < graph->nodes.count &&
           VECTOR_PUSH(&run->memory, run->held, (holding_t){0})) {
    }
    for (size_t i = 0; is_whole && !run->memory.failed && i < run->step.branches.count; i++) {
        branch_t next = run->step.branches.at[i];
        run->held.at[next.node].mass += mass * next.probability;
        consider(run, next.node);
    }
    space_spend(graph, PUSH_WORK);
}

static bool can_go_on(const flow_t *run) {
    return !run->memory.failed && !space_is_spent(run->graph);
}

/* Returns what is still at stake. */
static double drain(flow_t *run) {
    for (uint32_t number = 0; number < run->held.count; number++) {
        consider(run, number);
    }
    while (run->queue.count > 0 && can_go_on(run)) {
        pass_on(run, heap_pop(&run->queue).item);
    }
    double stake = 0;
    for (uint32_t number = 0; number < run->held.count; number++) {
        stake += at_stake(run, number);
    }
    return stake;
}

mssp_status follow_lattice(space_t *graph, double allowed, double *slack, mssp_error *err) {
    flow_t run = {
        .graph = graph, .threshold = allowed, .tie = allowed / 4 / space_node(graph, 0)->lower};
    run.slack = memset(slack, 0, graph->swept->mdp.states * sizeof *slack);
    run.choices = POOL_NEW(&run.memory, uint32_t, graph->slots.count);
    (void)VECTOR_PUSH(&run.memory, run.held, (holding_t){.mass = 1});
    for (int round = 0; round < MAX_ROUNDS && can_go_on(&run) && drain(&run) > allowed; round++) {
        run.threshold /= THRESHOLD_STEP;
    }
    bool failed = run.memory.failed || space_failed(graph);
    pool_release(&run.memory);
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}
