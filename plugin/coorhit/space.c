#include "coorhit/space.h"

#include "coorhit/dominance.h"

/* Work is counted in multiplications; a lookup that misses the cache is worth many. */
enum { LOOKUP_WORK = 60, NEW_NODE_WORK = 200, SPARE_LENGTH = 24 };

static void find_forced_choices(const arena *field, outlook *view) {
    for (uint32_t s = 0; s < field->states; s++) {
        uint32_t count = 0;
        for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
            count += view->useful[c];
            view->forced[s] = view->useful[c] ? c : view->forced[s];
        }
        view->forced[s] = count == 1 ? view->forced[s] : NONE;
    }
}

static void fill_floor(const arena *field, outlook *view, size_t length) {
    for (uint32_t step = 0; step < length; step++) {
        for (uint32_t s = 0; s < field->states; s++) {
            double lowest = 1;
            for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
                double after = step < field->distance[s]
                                   ? 1
                                   : expect_at(field, c, view->floor, length, step - 1);
                view->after[c * length + step] = after;
                lowest = least(lowest, after);
            }
            view->floor[s * length + step] = lowest;
        }
    }
}

static void build_outlook(space *graph, const team *side, outlook *view) {
    const arena *field = &side->field;
    view->floor = POOL_NEW(&graph->memory, double, (size_t)field->states * graph->length);
    view->after = POOL_NEW(&graph->memory, double, (size_t)field->choices * graph->length);
    view->useful = POOL_NEW(&graph->memory, bool, field->choices);
    view->forced = POOL_NEW(&graph->memory, uint32_t, field->states);
    view->own =
        rule_curves_build(&graph->memory, field, side->own.choice, side->own.steps, graph->length);
    if (graph->memory.failed) {
        return;
    }
    fill_floor(field, view, graph->length);
    for (uint32_t s = 0; s < field->states; s++) {
        for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
            view->useful[c] = field->distance[s] != NONE || c == side->own.choice[s];
        }
    }
    find_forced_choices(field, view);
}

/* The value is infinite exactly if no agent can arrive surely. */
static double lower_estimate(space *graph, const uint32_t *states) {
    const seating *seats = &graph->seats;
    size_t first = NONE;
    bool finite = false;
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        const outlook *view = &graph->outlooks[seats->team[slot]];
        graph->rows[slot] = view->floor + (size_t)states[slot] * graph->length;
        first = fewer(first, seats->field[slot]->distance[states[slot]]);
        finite |= view->own.steps[states[slot]] < INFINITY;
    }
    double last = 0;
    return finite ? most((double)first, sum_of_products(graph->rows, seats->slots, (uint32_t)first,
                                                        graph->length, 1e-14, &last))
                  : INFINITY;
}

static uint32_t find_node(space *graph, const uint32_t *states) {
    uint32_t known = graph->nodes.count;
    uint32_t number = configs_add(&graph->nodes, states);
    if (number == known) {
        double swept = graph->swept ? lattice_bound(graph->swept, states) : 0;
        space_node(graph, number)->lower = most(lower_estimate(graph, states), swept);
        space_spend(graph, (size_t)NEW_NODE_WORK + 30 * (size_t)graph->seats.slots);
    }
    return number;
}

uint32_t space_length(const problem *task, const appraisal *baseline) {
    size_t rows = 0;
    for (uint32_t t = 0; t < task->team_count; t++) {
        rows += 2 * (size_t)task->teams[t].field.states + task->teams[t].field.choices;
    }
    size_t wanted = baseline->slow ? 256 : (size_t)baseline->horizon * 5 / 4 + SPARE_LENGTH;
    return affordable_length(wanted, rows, task->limits.memory);
}

mssp_status space_open(space *graph, problem *task, const appraisal *baseline, mssp_error *err) {
    *graph = (space){.task = task, .quota = SIZE_MAX, .length = space_length(task, baseline)};
    graph->seats = seating_new(&graph->memory, task, NULL);
    graph->outlooks = POOL_NEW(&graph->memory, outlook, task->team_count);
    graph->walk = outcomes_new(&graph->memory, task->agents, graph->seats.team);
    graph->own_rules = POOL_NEW(&graph->memory, const rule_curves *, task->agents);
    graph->rows = POOL_NEW(&graph->memory, const double *, task->agents);
    graph->numbers = POOL_NEW(&graph->memory, uint32_t, task->agents);
    graph->weights = POOL_NEW(&graph->memory, double, graph->length);
    for (uint32_t t = 0; t < task->team_count && !graph->memory.failed; t++) {
        build_outlook(graph, &task->teams[t], &graph->outlooks[t]);
    }
    if (graph->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < task->agents; slot++) {
        graph->own_rules[slot] = &graph->outlooks[graph->seats.team[slot]].own;
    }
    graph->choice_layout = packing_for(task->agents, graph->seats.choice_limit);
    return space_restart(graph, err);
}

mssp_status space_restart(space *graph, mssp_error *err) {
    configs_free(&graph->nodes);
    graph->nodes = configs_new(graph->seats.slots, graph->seats.state_limit,
                               sizeof(node) + graph->choice_layout.words * sizeof(uint64_t));
    return find_node(graph, graph->seats.start) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void space_close(space *graph) {
    configs_free(&graph->nodes);
    pool_release(&graph->memory);
}

mssp_status space_drop_dominated_choices(space *graph, mssp_error *err) {
    problem *task = graph->task;
    for (uint32_t t = 0; t < task->team_count; t++) {
        TRY(drop_dominated_choices(&task->teams[t], &task->limits, graph->outlooks[t].useful, err));
        find_forced_choices(&task->teams[t].field, &graph->outlooks[t]);
    }
    return MSSP_OK;
}

void space_spend(space *graph, size_t work) {
    budget *limits = &graph->task->limits;
    graph->work += work;
    limits->progress.work = graph->nodes.count;
    budget_spend(limits, work);
    /* A third is kept for the next growth of the tables, and for writing out the strategy. */
    size_t swept = graph->swept ? graph->swept->memory.bytes : 0;
    if (graph->memory.bytes + graph->nodes.memory.bytes + swept > limits->memory / 3 * 2) {
        budget_stop(limits, STOPPED_BY_MEMORY);
    }
}

double space_upper(space *graph, uint32_t number) {
    node *place = space_node(graph, number);
    if (place->upper == 0) {
        configs_states(&graph->nodes, number, graph->numbers);
        place->upper =
            value_under_rules(graph->own_rules, graph->numbers, graph->seats.slots, graph->rows)
                .upper;
        graph->work += NEW_NODE_WORK;
    }
    return place->upper;
}

static void add_branch(space *graph, expansion *out, uint32_t number, double probability) {
    node *place = space_node(graph, number);
    if (place->mark < out->branches.count && out->branches.at[place->mark].node == number) {
        out->branches.at[place->mark].probability += probability;
    } else {
        place->mark = (uint32_t)out->branches.count;
        (void)VECTOR_PUSH(&graph->memory, out->branches,
                          (branch){number, probability, place->lower, 0});
    }
}

double space_screen(space *graph, const uint32_t *choices) {
    if (!graph->swept) {
        return 0;
    }
    outcome_walk *walk = &graph->walk;
    double lower = 1;
    outcomes_choose(walk, graph->seats.field, choices);
    for (bool found = outcomes_first(walk); found; found = outcomes_next(walk)) {
        lower += weigh(walk->probability, lattice_bound(graph->swept, walk->states));
        graph->work += LOOKUP_WORK;
    }
    return lower;
}

bool space_expand(space *graph, uint32_t number, const uint32_t *choices, expansion *out) {
    outcome_walk *walk = &graph->walk;
    outcomes_choose(walk, graph->seats.field, choices);
    double arrival = outcomes_arrival(walk), leave = arrival;
    out->branches.count = 0;
    for (bool found = outcomes_first(walk); found; found = outcomes_next(walk)) {
        uint32_t next = find_node(graph, walk->states);
        space_spend(graph, LOOKUP_WORK + 4 * (size_t)walk->slots);
        if (space_is_spent(graph)) {
            return false;
        }
        if (next != number) {
            leave += walk->probability;
            add_branch(graph, out, next, walk->probability);
        }
    }
    out->lower = out->steps = leave > 0 ? 1 / leave : INFINITY;
    out->arrival = leave > 0 ? arrival / leave : 0;
    for (size_t i = 0; i < out->branches.count && leave > 0; i++) {
        branch *next = &out->branches.at[i];
        next->probability /= leave;
        out->lower += isinf(next->lower) ? INFINITY : next->probability * next->lower;
    }
    return !space_failed(graph);
}

void space_store_choices(space *graph, uint32_t number, const uint32_t *choices) {
    node *place = space_node(graph, number);
    configs_states(&graph->nodes, number, graph->numbers);
    for (uint32_t slot = 0; slot < graph->seats.slots; slot++) {
        graph->numbers[slot] =
            choices[slot] - graph->seats.field[slot]->first_choice[graph->numbers[slot]];
    }
    pack(&graph->choice_layout, graph->numbers, place->choice);
    place->has_choice = true;
}

void space_offer(space *graph, uint32_t number, const uint32_t *choices, double upper) {
    /* A gain that may be rounding is not worth a row of the table. */
    if (upper < space_upper(graph, number) * (1 - 1e-15)) {
        space_store_choices(graph, number, choices);
        space_node(graph, number)->upper = upper;
    }
}

void space_stored_choices(const space *graph, uint32_t number, const uint32_t *states,
                          uint32_t *choices) {
    unpack(&graph->choice_layout, space_node(graph, number)->choice, graph->numbers);
    for (uint32_t slot = 0; slot < graph->seats.slots; slot++) {
        choices[slot] = graph->seats.field[slot]->first_choice[states[slot]] + graph->numbers[slot];
    }
}
