#include "solvers/coorhit/search.h"

#include "objective/tail.h"
#include "support/tolerances.h"

/* The work of finding an outcome: a cache miss, and packing its states. */
enum { LOOKUP_WORK = 60, LOOKUP_WORK_PER_SLOT = 4 };

/* The work of a node's first bound: a sum of products of curves. */
enum { NEW_NODE_WORK = 200, NEW_NODE_WORK_PER_SLOT = 30 };

/* A gain this small may be rounding, and is not worth a row of the table. */
static const double ROUNDING_SHARE = 1e-15;

/* The sum of the joint floor. The value is infinite exactly if too few agents can arrive surely. */
static double lower_estimate(search_t *search, const uint32_t *states) {
    const slots_t *slots = &search->slots;
    size_t first = NONE;
    waits_t waits = waits_start(quorum_at(slots, states));
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const team_tables_t *tables = &search->team_tables[slots->team[slot]];
        search->rows[slot] = curve_of_position(&tables->floor, states[slot]);
        first = MIN(first, distance_of_position(&tables->floor, states[slot]));
        waits_add(&waits, slot, steps_from_position(&tables->own, states[slot]), 1);
    }
    double last = 0;
    return isfinite(waits_joint(&waits))
               ? MAX((double)first,
                     sum_joint_curve(waits.quorum, search->rows, slots->count, (uint32_t)first,
                                     search->length, NEGLIGIBLE_SHARE, &last))
               : INFINITY;
}

/* Gives a new node its first lower bound. */
static void start_node(search_t *search, uint32_t number, const uint32_t *states) {
    double swept = search->swept ? value_array_bound(search->swept, states) : 0;
    search_node(search, number)->lower = MAX(lower_estimate(search, states), swept);
    search_spend(search, NEW_NODE_WORK + NEW_NODE_WORK_PER_SLOT * (size_t)search->slots.count);
}

uint32_t search_curve_length(const problem_t *problem, const evaluation_t *baseline) {
    size_t rows = 0;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        rows += 2 * (size_t)mdp->states + (mdp->duration ? 3 : 1) * (size_t)mdp->choices;
    }
    return affordable_length(problem, length_past(problem, baseline), rows);
}

mssp_status search_open(search_t *search, problem_t *problem, answer_t *answer, mssp_error *err) {
    *search = (search_t){.problem = problem,
                         .answer = answer,
                         .quota = SIZE_MAX,
                         .length = search_curve_length(problem, &answer->baseline)};
    search->slots = slots_on_quotients(&search->memory, problem, NULL);
    search->team_tables = POOL_NEW(&search->memory, team_tables_t, problem->team_count);
    search->own_rules = POOL_NEW(&search->memory, const rule_curves_t *, problem->agents);
    search->rows = POOL_NEW(&search->memory, const double *, problem->agents);
    search->numbers = POOL_NEW(&search->memory, uint32_t, problem->agents);
    search->weights = POOL_NEW(&search->memory, double, search->length);
    for (uint32_t slot = 0; slot < problem->agents && !search->memory.failed; slot++) {
        uint32_t t = search->slots.team[slot];
        if (slot == 0 || t != search->slots.team[slot - 1]) {
            TRY(check_positions(search->slots.mdp[slot], err));
            if (!team_tables_build(&search->memory, &problem->teams[t], search->slots.mdp[slot],
                                   search->length, problem->budget, &search->team_tables[t])) {
                return search->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
            }
        }
    }
    if (search->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < problem->agents; slot++) {
        search->own_rules[slot] = &search->team_tables[search->slots.team[slot]].own;
    }
    /* With durations, the limit itself stands for STAYS. */
    search->choice_layout =
        packing_for(problem->agents, search->slots.choice_limit + problem_is_timed(problem));
    return search_restart(search, err);
}

mssp_status search_restart(search_t *search, mssp_error *err) {
    search->cyclic.count = 0;
    explorer_free(&search->explorer);
    search->explorer = (explorer_t){0};
    TRY(explorer_open(&search->explorer, search->slots, 0,
                      sizeof(node_t) + search->choice_layout.words * sizeof(uint64_t), err));
    if (explorer_add_start(&search->explorer) == NONE) {
        return FAIL_MEMORY(err);
    }
    start_node(search, 0, search->slots.start);
    return MSSP_OK;
}

void search_close(search_t *search) {
    explorer_free(&search->explorer);
    pool_release(&search->memory);
}

mssp_status search_drop_dominated_choices(search_t *search, mssp_error *err) {
    problem_t *problem = search->problem;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(team_tables_drop_dominated(&search->team_tables[t], &problem->teams[t], problem->budget,
                                       err));
    }
    return MSSP_OK;
}

void search_spend(search_t *search, size_t work) {
    budget_t *budget = search->problem->budget;
    search->work += work;
    budget_progress(budget)->work = explorer_count(&search->explorer);
    budget_spend(budget, work);
    /* A third is kept for the next growth of the tables, and for writing out the strategy. */
    size_t swept = search->swept ? search->swept->memory.bytes : 0;
    if (search->memory.bytes + search->explorer.configurations.memory.bytes + swept >
        budget->memory / 3 * 2) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
}

double search_upper(search_t *search, uint32_t number) {
    node_t *node = search_node(search, number);
    if (!node->has_upper) {
        node->has_upper = true;
        search_states(search, number, search->numbers);
        node->upper =
            value_under_rules(&search->slots, search->own_rules, search->numbers, search->rows)
                .upper;
        search->work += NEW_NODE_WORK;
    }
    return node->upper;
}

/* Merges outcomes that lead to the same node. */
static void add_branch(search_t *search, expansion_t *out, uint32_t number, double probability) {
    node_t *node = search_node(search, number);
    if (node->mark < out->branches.count && out->branches.at[node->mark].node == number) {
        out->branches.at[node->mark].probability += probability;
    } else {
        node->mark = (uint32_t)out->branches.count;
        (void)VECTOR_PUSH(&search->memory, out->branches,
                          (branch_t){number, probability, node->lower, 0});
    }
}

static explorer_t *set_joint_choice(search_t *search, const uint32_t *choices) {
    for (uint32_t slot = 0; slot < search->slots.count; slot++) {
        search->explorer.choices[slot] = choices[slot];
    }
    return &search->explorer;
}

double swept_choice_bound(search_t *search, const uint32_t *choices) {
    if (!search->swept) {
        return 0;
    }
    explorer_t *explorer = set_joint_choice(search, choices);
    const outcomes_t *outcomes = &explorer->outcomes;
    bool found = explorer_first_outcome(explorer);
    double lower = explorer_step_cost(explorer);
    for (; found; found = outcomes_next(&explorer->outcomes)) {
        lower += weigh(outcomes->probability, value_array_bound(search->swept, outcomes->states));
        search->work += LOOKUP_WORK;
    }
    return lower;
}

bool search_expand(search_t *search, uint32_t number, const uint32_t *choices, expansion_t *out) {
    explorer_t *explorer = set_joint_choice(search, choices);
    outcomes_t *outcomes = &explorer->outcomes;
    if (explorer->is_timed) {
        explorer_visit(explorer, number);
    }
    bool found = explorer_first_outcome(explorer);
    double arrival = explorer_arrival(explorer), leave = arrival;
    out->branches.count = 0;
    for (; found; found = outcomes_next(outcomes)) {
        uint32_t known = explorer_count(explorer), next = explorer_add_outcome(explorer);
        if (next == known) {
            start_node(search, next, outcomes->states);
        }
        search_spend(search, LOOKUP_WORK + LOOKUP_WORK_PER_SLOT * (size_t)outcomes->slots);
        if (search_is_spent(search)) {
            return false;
        }
        if (next != number) {
            leave += outcomes->probability;
            add_branch(search, out, next, outcomes->probability);
        }
    }
    out->lower = out->steps = leave > 0 ? explorer_step_cost(explorer) / leave : INFINITY;
    out->arrival = leave > 0 ? arrival / leave : 0;
    for (size_t i = 0; i < out->branches.count && leave > 0; i++) {
        branch_t *next = &out->branches.at[i];
        next->probability /= leave;
        out->lower += isinf(next->lower) ? INFINITY : next->probability * next->lower;
    }
    return !search_failed(search);
}

/* A node keeps a choice as a small number: its place among those of the position. */
static uint32_t first_choice_at(const slots_t *slots, uint32_t slot, uint32_t position) {
    return position_is_state(slots->mdp[slot], position)
               ? slot_first_choice(slots, slot, position)
               : position_choice(slots->mdp[slot], position);
}

void search_store_choices(search_t *search, uint32_t number, const uint32_t *choices) {
    node_t *node = search_node(search, number);
    search_states(search, number, search->numbers);
    for (uint32_t slot = 0; slot < search->slots.count; slot++) {
        search->numbers[slot] =
            choices[slot] == STAYS
                ? search->slots.choice_limit
                : choices[slot] - first_choice_at(&search->slots, slot, search->numbers[slot]);
    }
    pack(&search->choice_layout, search->numbers, node->choice);
    node->has_choice = true;
}

void search_offer(search_t *search, uint32_t number, const uint32_t *choices, double upper) {
    if (upper < search_upper(search, number) * (1 - ROUNDING_SHARE)) {
        search_store_choices(search, number, choices);
        search_node(search, number)->upper = upper;
    }
}

void search_stored_choices(const search_t *search, uint32_t number, const uint32_t *states,
                           uint32_t *choices) {
    unpack(&search->choice_layout, search_node(search, number)->choice, search->numbers);
    for (uint32_t slot = 0; slot < search->slots.count; slot++) {
        choices[slot] =
            search->numbers[slot] == search->slots.choice_limit
                ? STAYS
                : first_choice_at(&search->slots, slot, states[slot]) + search->numbers[slot];
    }
}

void search_own_choices(const search_t *search, const uint32_t *states, uint32_t *choices) {
    const slots_t *slots = &search->slots;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        search->numbers[slot] = states[slot];
        if (position_is_state(slots->mdp[slot], states[slot])) {
            choices[slot] = search->problem->teams[slots->team[slot]].optimum.choice[states[slot]];
        }
    }
    if (search->explorer.is_timed) {
        join_choices(slots, search->numbers, choices);
    }
}

void search_record_bounds(const search_t *search) {
    problem_t *problem = search->problem;
    bound_t bound = {search_node(search, 0)->lower, .argument = BY_CONFIGURATIONS};
    for (uint32_t n = 0;
         problem->options->keeps_configurations && n < explorer_count(&search->explorer); n++) {
        search_states(search, n, search->numbers);
        bound_add_configuration(&bound, search->numbers, problem->agents,
                                search_node(search, n)->lower);
    }
    answer_raise_bound(problem, search->answer, &bound);
    budget_progress(problem->budget)->value =
        MIN(search->answer->value.upper, search_node(search, 0)->upper);
}

double search_gap(search_t *search) {
    return MIN(search_upper(search, 0), search->answer->value.upper) -
           answer_coordinated_bound(search->answer);
}

double search_allowed_gap(const search_t *search) {
    return target_gap(search->problem->options->epsilon) * answer_coordinated_bound(search->answer);
}

bool search_is_finished(search_t *search) {
    return search_gap(search) <= search_allowed_gap(search) || problem_is_stopped(search->problem);
}

void search_set_quota(search_t *search, double work) {
    search->quota = work < (double)(SIZE_MAX / 2) ? search->work + (size_t)MAX(work, 0) : SIZE_MAX;
}
