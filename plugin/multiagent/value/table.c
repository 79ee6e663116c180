/* A table and its fallback rules induce a Markov chain on configurations, whose expected time to
 * the first arrival is a linear system. The chain need not go on where the agents leave the table:
 * from there they move independently, so the rest is a sum over their rules' survival curves.
 *
 * On a slowly mixing model those curves end too early to give a tight value, and the chain is
 * continued after all. Past MAX_EDGES_OFF_TABLE the curves' bounds have to do. The chain is then
 * solved twice, with the upper and with the lower bounds as the costs of its last nodes. */
#include "multiagent/value/table.h"

#include "agent/reach.h"
#include "agent/rule.h"
#include "multiagent/product/curves.h"
#include "multiagent/product/explorer.h"
#include "multiagent/value/profile.h"

/* Keeps the part of the chain that is off the table within some tens of megabytes. */
enum { MAX_EDGES_OFF_TABLE = 1 << 22 };
/* The curves have this many moves beyond a multiple of the earliest arrival. */
enum { SPARE_LENGTH = 320 };
/* The chain is not continued where the curves' bounds have at most this relative gap. */
static const double TIGHT_GAP = 1e-11;

/* The values of the explorer's clock. Agents that have left the table do not return to it. */
enum { ON_TABLE, OFF_TABLE, CLOCK_LIMIT };

typedef struct {
    uint32_t node;
    double cost;
} lower_cost_t;

typedef struct {
    problem_t *problem;
    const mssp_strategy *strategy;
    explorer_t explorer;
    const rule_curves_t **rules;  /* for each slot, the curves of its fallback rule */
    const uint32_t **rule_choice; /* for each slot, that rule's choice in each state */
    const double **scratch;       /* for value_under_rules() */
    chain_t chain;                /* node n is configuration n */
    VECTOR(lower_cost_t) lower_costs;
    size_t edges_off_table;
    bool is_abandoned; /* the budget stopped before a rule had values */
} table_chain_t;

/* An agent whose rule circles in instant moves must not stop the others' clock. So the rule gets
 * STAYS wherever it cannot arrive. */
static mssp_status stay_where_hopeless(pool_t *scratch, const mdp_t *mdp, uint32_t *choice,
                                       mssp_error *err) {
    predecessors_t into;
    bool *can_arrive = POOL_NEW(scratch, bool, mdp->states);
    uint32_t *queue = POOL_NEW(scratch, uint32_t, mdp->states), count = 0;
    TRY(find_predecessors(scratch, mdp, &into, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (mdp->arrive[choice[s]] > 0) {
            can_arrive[s] = true;
            queue[count++] = s;
        }
    }
    for (uint32_t head = 0; head < count; head++) {
        for (uint32_t i = into.first[queue[head]]; i < into.first[queue[head] + 1]; i++) {
            uint32_t s = into.state_of[into.choice[i]];
            if (choice[s] == into.choice[i] && !can_arrive[s]) {
                can_arrive[s] = true;
                queue[count++] = s;
            }
        }
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        choice[s] = can_arrive[s] ? choice[s] : STAYS;
    }
    return MSSP_OK;
}

static mssp_status prepare_rule(table_chain_t *table, uint32_t slot, uint32_t length,
                                mssp_error *err) {
    const mssp_strategy *strategy = table->strategy;
    const mdp_t *mdp = table->explorer.slots.mdp[slot];
    uint32_t plan = mssp_strategy_plan_of(strategy, table->explorer.slots.agent[slot]);
    const mssp_rule *rule = mssp_strategy_rule(strategy, mssp_strategy_plan(strategy, plan)->rule);
    rule_chain_t chain;
    TRY(rule_chain_build(&table->explorer.memory, mdp, mssp_strategy_model(strategy), rule, &chain,
                         err));
    TRY(rule_chain_solve(&table->explorer.memory, &chain, table->problem->budget, err));
    if (!(chain.error < 1) && !problem_is_stopped(table->problem)) {
        return FAIL(err, MSSP_ERR_NUMERIC,
                    "a rule takes too many steps to compute in floating point");
    }
    if (!(chain.error < 1)) {
        table->is_abandoned = true;
        return MSSP_OK;
    }
    double *steps = POOL_NEW(&table->explorer.memory, double, mdp->states);
    rule_curves_t *curves = POOL_NEW(&table->explorer.memory, rule_curves_t, 1);
    if (table->explorer.memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        steps[s] = chain_upper(chain.value[s], chain.error);
    }
    *curves = rule_curves_build(&table->explorer.memory, mdp, chain.choice, steps, length,
                                table->problem->budget);
    table->is_abandoned |= !curves->survival.of_state;
    table->rules[slot] = curves;
    table->rule_choice[slot] = chain.choice;
    TRY(table->explorer.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    return mdp->instants ? stay_where_hopeless(&table->explorer.memory, mdp, chain.choice, err)
                         : MSSP_OK;
}

/* Ticks make curves costly, so there they end soon after the rules alone would have arrived. */
static mssp_status choose_length(table_chain_t *table, uint32_t *out, mssp_error *err) {
    problem_t *problem = table->problem;
    const slots_t *slots = &table->explorer.slots;
    size_t curves = 0;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const mdp_t *mdp = slots->mdp[slot];
        bool is_first_of_team = slot == 0 || slots->team[slot] != slots->team[slot - 1];
        curves +=
            is_first_of_team ? mdp->states + (mdp->duration ? 2 * (size_t)mdp->choices : 0) : 0;
    }
    size_t wanted =
        SPARE_LENGTH * (size_t)problem->ticks_per_move + 8 * (size_t)earliest_arrival(problem);
    if (problem_is_timed(problem)) {
        evaluation_t rules_alone;
        TRY(evaluate_profile(problem, table->strategy, &rules_alone, err));
        wanted = MIN(wanted, length_past(problem, &rules_alone));
    }
    *out = (uint32_t)MIN(affordable_length(problem, NONE, curves), wanted);
    return MSSP_OK;
}

static mssp_status prepare_rules(table_chain_t *table, mssp_error *err) {
    const slots_t *slots = &table->explorer.slots;
    uint32_t length = 0;
    TRY(choose_length(table, &length, err));
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (slot == 0 || slots->team[slot] != slots->team[slot - 1]) {
            TRY(prepare_rule(table, slot, length, err));
        } else {
            table->rules[slot] = table->rules[slot - 1];
            table->rule_choice[slot] = table->rule_choice[slot - 1];
        }
    }
    return MSSP_OK;
}

/* Adds a node for the explorer's joint choice. Returns false, and adds nothing, if it gives up. */
static bool add_step(table_chain_t *table, bool off_table) {
    explorer_t *explorer = &table->explorer;
    chain_t *chain = &table->chain;
    size_t first_edge = chain->probability.count;
    explorer_set_next_clock(explorer, off_table ? OFF_TABLE : ON_TABLE);
    FOR_EACH_OUTCOME (explorer) {
        if ((off_table && ++table->edges_off_table > MAX_EDGES_OFF_TABLE) ||
            explorer_failed(explorer)) {
            chain->successor.count = chain->probability.count = first_edge;
            return false;
        }
        chain_add_edge(chain, explorer_add_outcome(explorer), explorer->outcomes.probability);
    }
    chain_end_node(chain, explorer_arrival(explorer), explorer_step_cost(explorer));
    return true;
}

/* Adds a node at which the agents follow their rules: a last one that costs all the remaining time,
 * or one more step if that time is not known well enough. */
static void add_node_off_table(table_chain_t *table, uint32_t node) {
    explorer_t *explorer = &table->explorer;
    mssp_interval rest =
        value_under_rules(&explorer->slots, table->rules, explorer->states, table->scratch);
    if (rest.upper > rest.lower * (1 + TIGHT_GAP) && !problem_is_stopped(table->problem)) {
        for (uint32_t slot = 0; slot < explorer->slots.count; slot++) {
            if (explorer_is_to_choose(explorer, slot)) {
                explorer->choices[slot] = table->rule_choice[slot][explorer->states[slot]];
            }
        }
        explorer_join_choices(explorer);
        if (add_step(table, true)) {
            return;
        }
    }
    chain_end_node(&table->chain, 1, rest.upper);
    if (rest.lower < rest.upper) {
        (void)VECTOR_PUSH(&explorer->memory, table->lower_costs, (lower_cost_t){node, rest.lower});
    }
}

static mssp_status build_chain(table_chain_t *table, mssp_error *err) {
    explorer_t *explorer = &table->explorer;
    explorer_add_start(explorer);
    for (uint32_t node = 0; node < explorer_count(explorer) && !explorer_failed(explorer); node++) {
        bool has_row = false;
        explorer_visit(explorer, node);
        if (explorer_clock(explorer) == ON_TABLE) {
            TRY(explorer_look_up_row(explorer, table->strategy, &has_row, err));
        }
        size_t edges = table->chain.successor.count;
        if (has_row) {
            add_step(table, false);
        } else {
            add_node_off_table(table, node);
        }
        budget_spend(table->problem->budget,
                     table->chain.successor.count - edges + explorer->slots.count);
    }
    return explorer_failed(explorer) ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status solve_chain(table_chain_t *table, mssp_interval *out, mssp_error *err) {
    wide_t *values = POOL_NEW(&table->explorer.memory, wide_t, explorer_count(&table->explorer));
    if (!values) {
        return FAIL_MEMORY(err);
    }
    double error = 0;
    TRY(chain_solve(&table->chain, table->problem->budget, values, &error, err));
    out->upper = chain_upper(values[0], error);
    for (size_t i = 0; i < table->lower_costs.count; i++) {
        table->chain.cost.at[table->lower_costs.at[i].node] = table->lower_costs.at[i].cost;
    }
    if (table->lower_costs.count > 0) {
        TRY(chain_solve(&table->chain, table->problem->budget, values, &error, err));
    }
    out->lower = chain_lower(values[0], error);
    return MSSP_OK;
}

static mssp_status build_and_solve(table_chain_t *table, mssp_interval *out, mssp_error *err) {
    pool_t *memory = &table->explorer.memory;
    slots_t slots = slots_new(memory, table->problem, mssp_strategy_table(table->strategy)->teams);
    table->rules = POOL_NEW(memory, const rule_curves_t *, slots.count);
    table->rule_choice = POOL_NEW(memory, const uint32_t *, slots.count);
    table->scratch = POOL_NEW(memory, const double *, slots.count);
    TRY(explorer_open(&table->explorer, slots, CLOCK_LIMIT, 0, err));
    TRY(prepare_rules(table, err));
    if (table->is_abandoned) {
        *out = (mssp_interval){0, INFINITY};
        return MSSP_OK;
    }
    TRY(build_chain(table, err));
    return solve_chain(table, out, err);
}

mssp_status evaluate_table(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                           mssp_error *err) {
    table_chain_t table = {.problem = problem, .strategy = strategy};
    mssp_status status = build_and_solve(&table, out, err);
    chain_free(&table.chain);
    explorer_free(&table.explorer);
    return status;
}
