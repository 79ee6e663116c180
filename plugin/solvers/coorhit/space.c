#include "solvers/coorhit/space.h"

#include "agent/floor.h"
#include "solvers/coorhit/dominance.h"

/* Work is counted in multiplications; a lookup that misses the cache is worth many. */
enum { LOOKUP_WORK = 60, NEW_NODE_WORK = 200, SPARE_LENGTH = 24 };

static void find_forced_choices(const mdp_t *mdp, outlook_t *view) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t count = 0;
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            count += view->useful[c];
            view->forced[s] = view->useful[c] ? c : view->forced[s];
        }
        view->forced[s] = count == 1 ? view->forced[s] : NONE;
    }
}

static void build_outlook(space_t *graph, const team_t *team, outlook_t *view) {
    const mdp_t *mdp = &team->mdp;
    view->floor = survival_table(&graph->memory, mdp, NULL, graph->length);
    view->after = survival_table_by_choice(&graph->memory, mdp, view->floor, graph->length);
    view->useful = POOL_NEW(&graph->memory, bool, mdp->choices);
    view->forced = POOL_NEW(&graph->memory, uint32_t, mdp->states);
    view->own = rule_curves_build(&graph->memory, mdp, team->optimum.choice, team->optimum.value,
                                  graph->length);
    if (graph->memory.failed) {
        return;
    }

    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            view->useful[c] = mdp->distance[s] != NONE || c == team->optimum.choice[s];
        }
    }
    find_forced_choices(mdp, view);
}

/* The value is infinite exactly if no agent can arrive surely. */
static double lower_estimate(space_t *graph, const uint32_t *states) {
    const slots_t *slots = &graph->slots;
    size_t first = NONE;
    bool finite = false;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const outlook_t *view = &graph->outlooks[slots->team[slot]];
        graph->rows[slot] = view->floor + (size_t)states[slot] * graph->length;
        first = fewer(first, slots->mdp[slot]->distance[states[slot]]);
        finite |= view->own.steps[states[slot]] < INFINITY;
    }
    double last = 0;
    return finite ? most((double)first, sum_of_products(graph->rows, slots->count, (uint32_t)first,
                                                        graph->length, 1e-14, &last))
                  : INFINITY;
}

static uint32_t find_node(space_t *graph, const uint32_t *states) {
    uint32_t known = graph->nodes.count;
    uint32_t number = configurations_add(&graph->nodes, states);
    if (number == known) {
        double swept = graph->swept ? lattice_bound(graph->swept, states) : 0;
        space_node(graph, number)->lower = most(lower_estimate(graph, states), swept);
        space_spend(graph, (size_t)NEW_NODE_WORK + 30 * (size_t)graph->slots.count);
    }
    return number;
}

uint32_t space_length(const problem_t *problem, const evaluation_t *baseline) {
    size_t rows = 0;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        rows += 2 * (size_t)problem->teams[t].mdp.states + problem->teams[t].mdp.choices;
    }
    size_t wanted = baseline->slow ? 256 : (size_t)baseline->horizon * 5 / 4 + SPARE_LENGTH;
    return affordable_length(wanted, rows, problem->budget.memory);
}

mssp_status space_open(space_t *graph, problem_t *problem, const evaluation_t *baseline,
                       mssp_error *err) {
    *graph =
        (space_t){.problem = problem, .quota = SIZE_MAX, .length = space_length(problem, baseline)};
    graph->slots = slots_new(&graph->memory, problem, NULL);
    graph->outlooks = POOL_NEW(&graph->memory, outlook_t, problem->team_count);
    graph->outcomes = outcomes_new(&graph->memory, problem->agents, graph->slots.team);
    graph->own_rules = POOL_NEW(&graph->memory, const rule_curves_t *, problem->agents);
    graph->rows = POOL_NEW(&graph->memory, const double *, problem->agents);
    graph->numbers = POOL_NEW(&graph->memory, uint32_t, problem->agents);
    graph->weights = POOL_NEW(&graph->memory, double, graph->length);
    for (uint32_t t = 0; t < problem->team_count && !graph->memory.failed; t++) {
        build_outlook(graph, &problem->teams[t], &graph->outlooks[t]);
    }
    if (graph->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < problem->agents; slot++) {
        graph->own_rules[slot] = &graph->outlooks[graph->slots.team[slot]].own;
    }
    graph->choice_layout = packing_for(problem->agents, graph->slots.choice_limit);
    return space_restart(graph, err);
}

mssp_status space_restart(space_t *graph, mssp_error *err) {
    configurations_free(&graph->nodes);
    graph->nodes =
        configurations_new(graph->slots.count, graph->slots.state_limit,
                           sizeof(node_t) + graph->choice_layout.words * sizeof(uint64_t));
    return find_node(graph, graph->slots.start) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void space_close(space_t *graph) {
    configurations_free(&graph->nodes);
    pool_release(&graph->memory);
}

mssp_status space_drop_dominated_choices(space_t *graph, mssp_error *err) {
    problem_t *problem = graph->problem;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(drop_dominated_choices(&problem->teams[t], &problem->budget, graph->outlooks[t].useful,
                                   err));
        find_forced_choices(&problem->teams[t].mdp, &graph->outlooks[t]);
    }
    return MSSP_OK;
}

void space_spend(space_t *graph, size_t work) {
    budget_t *budget = &graph->problem->budget;
    graph->work += work;
    budget->progress.work = graph->nodes.count;
    budget_spend(budget, work);
    /* A third is kept for the next growth of the tables, and for writing out the strategy. */
    size_t swept = graph->swept ? graph->swept->memory.bytes : 0;
    if (graph->memory.bytes + graph->nodes.memory.bytes + swept > budget->memory / 3 * 2) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
}

double space_upper(space_t *graph, uint32_t number) {
    node_t *place = space_node(graph, number);
    if (place->upper == 0) {
        configurations_states(&graph->nodes, number, graph->numbers);
        place->upper =
            value_under_rules(graph->own_rules, graph->numbers, graph->slots.count, graph->rows)
                .upper;
        graph->work += NEW_NODE_WORK;
    }
    return place->upper;
}

static void add_branch(space_t *graph, expansion_t *out, uint32_t number, double probability) {
    node_t *place = space_node(graph, number);
    if (place->mark < out->branches.count && out->branches.at[place->mark].node == number) {
        out->branches.at[place->mark].probability += probability;
    } else {
        place->mark = (uint32_t)out->branches.count;
        (void)VECTOR_PUSH(&graph->memory, out->branches,
                          (branch_t){number, probability, place->lower, 0});
    }
}

double space_screen(space_t *graph, const uint32_t *choices) {
    if (!graph->swept) {
        return 0;
    }
    outcomes_t *outcomes = &graph->outcomes;
    double lower = 1;
    outcomes_choose(outcomes, graph->slots.mdp, choices);
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        lower += weigh(outcomes->probability, lattice_bound(graph->swept, outcomes->states));
        graph->work += LOOKUP_WORK;
    }
    return lower;
}

bool space_expand(space_t *graph, uint32_t number, const uint32_t *choices, expansion_t *out) {
    outcomes_t *outcomes = &graph->outcomes;
    outcomes_choose(outcomes, graph->slots.mdp, choices);
    double arrival = outcomes_arrival(outcomes), leave = arrival;
    out->branches.count = 0;
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        uint32_t next = find_node(graph, outcomes->states);
        space_spend(graph, LOOKUP_WORK + 4 * (size_t)outcomes->slots);
        if (space_is_spent(graph)) {
            return false;
        }
        if (next != number) {
            leave += outcomes->probability;
            add_branch(graph, out, next, outcomes->probability);
        }
    }
    out->lower = out->steps = leave > 0 ? 1 / leave : INFINITY;
    out->arrival = leave > 0 ? arrival / leave : 0;
    for (size_t i = 0; i < out->branches.count && leave > 0; i++) {
        branch_t *next = &out->branches.at[i];
        next->probability /= leave;
        out->lower += isinf(next->lower) ? INFINITY : next->probability * next->lower;
    }
    return !space_failed(graph);
}

void space_store_choices(space_t *graph, uint32_t number, const uint32_t *choices) {
    node_t *place = space_node(graph, number);
    configurations_states(&graph->nodes, number, graph->numbers);
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        graph->numbers[slot] =
            choices[slot] - graph->slots.mdp[slot]->first_choice[graph->numbers[slot]];
    }
    pack(&graph->choice_layout, graph->numbers, place->choice);
    place->has_choice = true;
}

void space_offer(space_t *graph, uint32_t number, const uint32_t *choices, double upper) {
    /* A gain that may be rounding is not worth a row of the table. */
    if (upper < space_upper(graph, number) * (1 - 1e-15)) {
        space_store_choices(graph, number, choices);
        space_node(graph, number)->upper = upper;
    }
}

void space_stored_choices(const space_t *graph, uint32_t number, const uint32_t *states,
                          uint32_t *choices) {
    unpack(&graph->choice_layout, space_node(graph, number)->choice, graph->numbers);
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        choices[slot] = graph->slots.mdp[slot]->first_choice[states[slot]] + graph->numbers[slot];
    }
}
