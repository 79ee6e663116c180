/* Solves the chain of the configurations that the table leads to. Where the agents leave the table,
 * the rest is a sum over their rules' survival curves. On a slowly mixing model those curves end
 * too early, and the chain is continued instead, up to a size at which honest bounds have to do. */
#include "multiagent/value/table.h"

#include "agent/rule.h"
#include "multiagent/product/configurations.h"
#include "multiagent/product/curves.h"
#include "multiagent/product/outcomes.h"
#include "multiagent/product/slots.h"

enum { MAX_EDGES_OFF_TABLE = 1 << 22, SPARE_LENGTH = 320 };

typedef struct {
    uint32_t node;
    double cost;
} frontier_node_t;

typedef struct {
    pool_t memory;
    problem_t *problem;
    const mssp_strategy *strategy;
    slots_t slots;
    const rule_curves_t **rules; /* for each slot */
    const uint32_t **rule_choice;
    const double **rows;
    outcomes_t outcomes;
    configuration_set_t configs; /* the slots, then whether the table has been left */
    uint32_t *here, *next;       /* configurations */
    uint32_t *by_agent, *choices;
    chain_t chain;
    VECTOR(frontier_node_t) lower_costs;
    size_t edges_off_table;
} table_walk_t;

static mssp_status prepare_rule(table_walk_t *run, uint32_t slot, uint32_t length,
                                mssp_error *err) {
    const mssp_strategy *strategy = run->strategy;
    const mdp_t *mdp = run->slots.mdp[slot];
    uint32_t plan = mssp_strategy_plan_of(strategy, run->slots.agent[slot]);
    const mssp_rule *rule = mssp_strategy_rule(strategy, mssp_strategy_plan(strategy, plan)->rule);
    rule_chain_t chain;
    TRY(rule_chain_build(&run->memory, mdp, mssp_strategy_model(strategy), rule, &chain, err));
    TRY(rule_chain_solve(&run->memory, &chain, err));
    if (!(chain.error < 1)) {
        return FAIL(err, MSSP_ERR_NUMERIC,
                    "a rule takes too many steps to compute in floating point");
    }
    double *steps = POOL_NEW(&run->memory, double, mdp->states);
    rule_curves_t *curves = POOL_NEW(&run->memory, rule_curves_t, 1);
    if (run->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        steps[s] = chain_upper(chain.value[s], chain.error);
    }
    *curves = rule_curves_build(&run->memory, mdp, chain.choice, steps, length);
    run->rules[slot] = curves;
    run->rule_choice[slot] = chain.choice;
    return run->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status prepare_rules(table_walk_t *run, mssp_error *err) {
    const slots_t *slots = &run->slots;
    size_t rows = 0;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        bool leads = slot == 0 || slots->team[slot] != slots->team[slot - 1];
        rows += leads ? slots->mdp[slot]->states : 0;
    }
    uint32_t length = affordable_length(NONE, rows, run->problem->budget.memory);
    length = (uint32_t)fewer(length, SPARE_LENGTH + 8 * (size_t)earliest_arrival(run->problem));
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (slot == 0 || slots->team[slot] != slots->team[slot - 1]) {
            TRY(prepare_rule(run, slot, length, err));
        } else {
            run->rules[slot] = run->rules[slot - 1];
            run->rule_choice[slot] = run->rule_choice[slot - 1];
        }
    }
    return MSSP_OK;
}

/* Sets the walk's moves if the table has the present configuration. */
static mssp_status consult_table(table_walk_t *run, bool *found, mssp_error *err) {
    const slots_t *slots = &run->slots;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        run->by_agent[slots->agent[slot]] = slots->mdp[slot]->model_state[run->here[slot]];
    }
    TRY(mssp_strategy_lookup(run->strategy, run->by_agent, run->choices, found, err));
    for (uint32_t slot = 0; *found && slot < slots->count; slot++) {
        const mdp_t *mdp = slots->mdp[slot];
        run->outcomes.moves[slot] =
            mdp_move(mdp, mdp->first_choice[run->here[slot]] + run->choices[slots->agent[slot]]);
    }
    return MSSP_OK;
}

/* False if it gave up off the table, which leaves edges for the caller to take back. */
static bool add_successors(table_walk_t *run, bool off_table) {
    uint32_t slots = run->slots.count;
    for (bool found = outcomes_first(&run->outcomes); found;
         found = outcomes_next(&run->outcomes)) {
        run->edges_off_table += off_table;
        if ((off_table && run->edges_off_table > MAX_EDGES_OFF_TABLE) ||
            run->configs.memory.failed) {
            return false;
        }
        for (uint32_t slot = 0; slot < slots; slot++) {
            run->next[slot] = run->outcomes.states[slot];
        }
        run->next[slots] = off_table;
        chain_add_edge(&run->chain, configurations_add(&run->configs, run->next),
                       run->outcomes.probability);
    }
    chain_end_node(&run->chain, outcomes_arrival(&run->outcomes), 1);
    return true;
}

static void leave_table(table_walk_t *run, uint32_t node) {
    mssp_interval rest = value_under_rules(run->rules, run->here, run->slots.count, run->rows);
    if (rest.upper > rest.lower * (1 + 1e-11) && run->problem->budget.stopped == RUNNING) {
        size_t edges = run->chain.probability.count;
        for (uint32_t slot = 0; slot < run->slots.count; slot++) {
            run->outcomes.moves[slot] =
                mdp_move(run->slots.mdp[slot], run->rule_choice[slot][run->here[slot]]);
        }
        if (add_successors(run, true)) {
            return;
        }
        run->chain.successor.count = run->chain.probability.count = edges;
    }
    chain_end_node(&run->chain, 1, rest.upper);
    if (rest.lower < rest.upper) {
        (void)VECTOR_PUSH(&run->memory, run->lower_costs, (frontier_node_t){node, rest.lower});
    }
}

static mssp_status build_chain(table_walk_t *run, mssp_error *err) {
    uint32_t slots = run->slots.count;
    for (uint32_t slot = 0; slot < slots; slot++) {
        run->here[slot] = run->slots.start[slot];
    }
    configurations_add(&run->configs, run->here);
    for (uint32_t node = 0; node < run->configs.count && !run->configs.memory.failed; node++) {
        bool found = false;
        configurations_states(&run->configs, node, run->here);
        if (!run->here[slots]) {
            TRY(consult_table(run, &found, err));
        }
        if (found) {
            add_successors(run, false);
        } else {
            leave_table(run, node);
        }
    }
    return run->memory.failed || run->configs.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status solve_chain(table_walk_t *run, mssp_interval *out, mssp_error *err) {
    wide_t *values = POOL_NEW(&run->memory, wide_t, run->configs.count);
    if (!values) {
        return FAIL_MEMORY(err);
    }
    double error = 0;
    TRY(chain_solve(&run->chain, values, &error, err));
    out->upper = chain_upper(values[0], error);
    for (size_t i = 0; i < run->lower_costs.count; i++) {
        run->chain.cost.at[run->lower_costs.at[i].node] = run->lower_costs.at[i].cost;
    }
    if (run->lower_costs.count > 0) {
        TRY(chain_solve(&run->chain, values, &error, err));
    }
    out->lower = chain_lower(values[0], error);
    return MSSP_OK;
}

static mssp_status walk_table(table_walk_t *run, mssp_interval *out, mssp_error *err) {
    pool_t *owner = &run->memory;
    uint32_t slots = run->problem->agents;
    run->slots = slots_new(owner, run->problem, mssp_strategy_table(run->strategy)->teams);
    run->rules = POOL_NEW(owner, const rule_curves_t *, slots);
    run->rule_choice = POOL_NEW(owner, const uint32_t *, slots);
    run->rows = POOL_NEW(owner, const double *, slots);
    run->outcomes = outcomes_new(owner, slots, run->slots.team);
    run->here = POOL_NEW(owner, uint32_t, slots + 1);
    run->next = POOL_NEW(owner, uint32_t, slots + 1);
    run->by_agent = POOL_NEW(owner, uint32_t, slots);
    run->choices = POOL_NEW(owner, uint32_t, slots);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    run->configs = configurations_new(slots + 1, run->slots.state_limit, 0);
    TRY(prepare_rules(run, err));
    TRY(build_chain(run, err));
    return solve_chain(run, out, err);
}

mssp_status evaluate_table(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                           mssp_error *err) {
    table_walk_t run = {.problem = problem, .strategy = strategy};
    mssp_status status = walk_table(&run, out, err);
    chain_free(&run.chain);
    configurations_free(&run.configs);
    pool_release(&run.memory);
    return status;
}
