/* Solves the chain of the configurations that the table leads to. Where the agents leave the table,
 * the rest is a sum over their rules' survival curves. On a slowly mixing model those curves end
 * too early, and the chain is continued instead, up to a size at which honest bounds have to do. */
#include "evaluate/table.h"

#include "chain/chain.h"
#include "product/configs.h"
#include "product/curves.h"
#include "product/outcomes.h"
#include "product/seating.h"

enum { MAX_EDGES_OFF_TABLE = 1 << 22, SPARE_LENGTH = 320 };

typedef struct {
    uint32_t node;
    double cost;
} frontier_node;

typedef struct {
    pool memory;
    problem *task;
    const mssp_strategy *strategy;
    seating seats;
    const rule_curves **rules; /* for each slot */
    const uint32_t **rule_choice;
    const double **rows;
    outcome_walk walk;
    config_set configs;    /* the slots, then whether the table has been left */
    uint32_t *here, *next; /* configurations */
    uint32_t *by_agent, *choices;
    chain process;
    VECTOR(frontier_node) lower_costs;
    size_t edges_off_table;
} table_walk;

static mssp_status solve_rule(table_walk *run, const arena *field, const uint32_t *choice,
                              double *steps, mssp_error *err) {
    wide *values = POOL_NEW(&run->memory, wide, field->states);
    if (!values) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < field->states; s++) {
        chain_add_choice(&run->process, field, choice[s], 1);
        chain_end_node(&run->process, field->arrive[choice[s]], 1);
    }
    double error = 0;
    TRY(chain_solve(&run->process, values, &error, err));
    if (!(error < 1)) {
        return FAIL(err, MSSP_ERR_NUMERIC,
                    "a rule takes too many steps to compute in floating point");
    }
    for (uint32_t s = 0; s < field->states; s++) {
        steps[s] = chain_upper(values[s], error);
    }
    chain_clear(&run->process);
    pool_drop(&run->memory, values);
    return MSSP_OK;
}

static mssp_status prepare_rule(table_walk *run, uint32_t slot, uint32_t length, mssp_error *err) {
    const mssp_strategy *strategy = run->strategy;
    const arena *field = run->seats.field[slot];
    uint32_t plan = mssp_strategy_plan_of(strategy, run->seats.agent[slot]);
    const mssp_rule *rule = mssp_strategy_rule(strategy, mssp_strategy_plan(strategy, plan)->rule);
    uint32_t *choice = POOL_NEW(&run->memory, uint32_t, field->states);
    double *steps = POOL_NEW(&run->memory, double, field->states);
    rule_curves *curves = POOL_NEW(&run->memory, rule_curves, 1);
    if (run->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < field->states; s++) {
        choice[s] = field->first_choice[s] + rule->choices[field->original[s]];
    }
    TRY(solve_rule(run, field, choice, steps, err));
    *curves = rule_curves_build(&run->memory, field, choice, steps, length);
    run->rules[slot] = curves;
    run->rule_choice[slot] = choice;
    return run->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status prepare_rules(table_walk *run, mssp_error *err) {
    const seating *seats = &run->seats;
    size_t rows = 0;
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        bool leads = slot == 0 || seats->team[slot] != seats->team[slot - 1];
        rows += leads ? seats->field[slot]->states : 0;
    }
    uint32_t length = affordable_length(NONE, rows, run->task->limits.memory);
    length = (uint32_t)fewer(length, SPARE_LENGTH + 8 * (size_t)earliest_arrival(run->task));
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        if (slot == 0 || seats->team[slot] != seats->team[slot - 1]) {
            TRY(prepare_rule(run, slot, length, err));
        } else {
            run->rules[slot] = run->rules[slot - 1];
            run->rule_choice[slot] = run->rule_choice[slot - 1];
        }
    }
    return MSSP_OK;
}

/* Sets the walk's moves if the table has the present configuration. */
static mssp_status consult_table(table_walk *run, bool *found, mssp_error *err) {
    const seating *seats = &run->seats;
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        run->by_agent[seats->agent[slot]] = seats->field[slot]->original[run->here[slot]];
    }
    TRY(mssp_strategy_lookup(run->strategy, run->by_agent, run->choices, found, err));
    for (uint32_t slot = 0; *found && slot < seats->slots; slot++) {
        const arena *field = seats->field[slot];
        run->walk.moves[slot] = arena_move(field, field->first_choice[run->here[slot]] +
                                                      run->choices[seats->agent[slot]]);
    }
    return MSSP_OK;
}

/* False if it gave up off the table, which leaves edges for the caller to take back. */
static bool add_successors(table_walk *run, bool off_table) {
    uint32_t slots = run->seats.slots;
    for (bool found = outcomes_first(&run->walk); found; found = outcomes_next(&run->walk)) {
        run->edges_off_table += off_table;
        if ((off_table && run->edges_off_table > MAX_EDGES_OFF_TABLE) ||
            run->configs.memory.failed) {
            return false;
        }
        for (uint32_t slot = 0; slot < slots; slot++) {
            run->next[slot] = run->walk.states[slot];
        }
        run->next[slots] = off_table;
        chain_add_edge(&run->process, configs_add(&run->configs, run->next), run->walk.probability);
    }
    chain_end_node(&run->process, outcomes_arrival(&run->walk), 1);
    return true;
}

static void leave_table(table_walk *run, uint32_t node) {
    mssp_interval rest = value_under_rules(run->rules, run->here, run->seats.slots, run->rows);
    if (rest.upper > rest.lower * (1 + 1e-11) && run->task->limits.stopped == RUNNING) {
        size_t edges = run->process.probability.count;
        for (uint32_t slot = 0; slot < run->seats.slots; slot++) {
            run->walk.moves[slot] =
                arena_move(run->seats.field[slot], run->rule_choice[slot][run->here[slot]]);
        }
        if (add_successors(run, true)) {
            return;
        }
        run->process.successor.count = run->process.probability.count = edges;
    }
    chain_end_node(&run->process, 1, rest.upper);
    if (rest.lower < rest.upper) {
        (void)VECTOR_PUSH(&run->memory, run->lower_costs, (frontier_node){node, rest.lower});
    }
}

static mssp_status build_chain(table_walk *run, mssp_error *err) {
    uint32_t slots = run->seats.slots;
    for (uint32_t slot = 0; slot < slots; slot++) {
        run->here[slot] = run->seats.start[slot];
    }
    configs_add(&run->configs, run->here);
    for (uint32_t node = 0; node < run->configs.count && !run->configs.memory.failed; node++) {
        bool found = false;
        configs_states(&run->configs, node, run->here);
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

static mssp_status solve_chain(table_walk *run, mssp_interval *out, mssp_error *err) {
    wide *values = POOL_NEW(&run->memory, wide, run->configs.count);
    if (!values) {
        return FAIL_MEMORY(err);
    }
    double error = 0;
    TRY(chain_solve(&run->process, values, &error, err));
    out->upper = chain_upper(values[0], error);
    for (size_t i = 0; i < run->lower_costs.count; i++) {
        run->process.cost.at[run->lower_costs.at[i].node] = run->lower_costs.at[i].cost;
    }
    if (run->lower_costs.count > 0) {
        TRY(chain_solve(&run->process, values, &error, err));
    }
    out->lower = chain_lower(values[0], error);
    return MSSP_OK;
}

static mssp_status walk_table(table_walk *run, mssp_interval *out, mssp_error *err) {
    pool *owner = &run->memory;
    uint32_t slots = run->task->agents;
    run->seats = seating_new(owner, run->task, mssp_strategy_table(run->strategy)->teams);
    run->rules = POOL_NEW(owner, const rule_curves *, slots);
    run->rule_choice = POOL_NEW(owner, const uint32_t *, slots);
    run->rows = POOL_NEW(owner, const double *, slots);
    run->walk = outcomes_new(owner, slots, run->seats.team);
    run->here = POOL_NEW(owner, uint32_t, slots + 1);
    run->next = POOL_NEW(owner, uint32_t, slots + 1);
    run->by_agent = POOL_NEW(owner, uint32_t, slots);
    run->choices = POOL_NEW(owner, uint32_t, slots);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    run->configs = configs_new(slots + 1, run->seats.state_limit, 0);
    TRY(prepare_rules(run, err));
    TRY(build_chain(run, err));
    return solve_chain(run, out, err);
}

mssp_status evaluate_table(problem *task, const mssp_strategy *strategy, mssp_interval *out,
                           mssp_error *err) {
    table_walk run = {.task = task, .strategy = strategy};
    mssp_status status = walk_table(&run, out, err);
    chain_free(&run.process);
    configs_free(&run.configs);
    pool_release(&run.memory);
    return status;
}
