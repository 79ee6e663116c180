/* A coordinated strategy's table, kept sorted so that a lookup is a binary search. */
#include <stdlib.h>
#include <string.h>

#include "model/strategy.h"
#include "support/sort.h"

/* Sorts the agents of each team by state, and those in one state by number. Afterwards the low half
 * of keys[i] is the agent that the column by_team[i] stands for, and the high half its state. */
static void order_agents(const mssp_strategy *strategy, const uint32_t *teams,
                         const uint32_t *states, uint64_t *keys) {
    const uint32_t *by_team = strategy->by_team;
    for (uint32_t first = 0, end = 0; first < strategy->agents; first = end) {
        for (; end < strategy->agents && teams[by_team[end]] == teams[by_team[first]]; end++) {
            keys[end] = (uint64_t)states[by_team[end]] << 32 | by_team[end];
        }
        sort_uint64(keys + first, end - first);
    }
}

static int compare_rows(const uint32_t *left, const uint32_t *right, uint32_t agents) {
    for (uint32_t i = 0; i < agents; i++) {
        if (left[i] != right[i]) {
            return left[i] < right[i] ? -1 : 1;
        }
    }
    return 0;
}

typedef struct {
    const uint32_t *states;
    uint32_t agents;
} row_view_t;

static int compare_views(const void *left, const void *right) {
    const row_view_t *a = left, *b = right;
    return compare_rows(a->states, b->states, a->agents);
}

static mssp_status group_by_team(mssp_strategy *strategy, const mssp_table *table, uint64_t *keys,
                                 mssp_error *err) {
    for (uint32_t agent = 0; agent < strategy->agents; agent++) {
        if (table->teams[agent] >= strategy->agents) {
            return FAIL(err, MSSP_ERR_INPUT, "team %u is not below the number of agents",
                        table->teams[agent]);
        }
        keys[agent] = (uint64_t)table->teams[agent] << 32 | agent;
    }
    sort_uint64(keys, strategy->agents);
    for (uint32_t i = 0; i < strategy->agents; i++) {
        strategy->by_team[i] = (uint32_t)keys[i];
    }
    return MSSP_OK;
}

static mssp_status check_plans(const mssp_strategy *strategy, const uint32_t *teams,
                               mssp_error *err) {
    for (uint32_t i = 0; i < strategy->agents; i++) {
        uint32_t agent = strategy->by_team[i], previous = strategy->by_team[i > 0 ? i - 1 : 0];
        uint32_t index = strategy->plan_of[agent];
        const mssp_plan *plan = index < strategy->plans.count ? &strategy->plans.at[index] : NULL;
        if (!plan || plan->departure_count > 0 || !strategy->rules.at[plan->rule].choices ||
            (teams[agent] == teams[previous] && index != strategy->plan_of[previous])) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "a table needs one deterministic plan without departures for each team");
        }
    }
    return MSSP_OK;
}

/* Writes each row's states and then its choices to `cells`, with every team in order. */
static mssp_status order_columns(const mssp_strategy *strategy, const mssp_table *table,
                                 uint64_t *keys, uint32_t *cells, row_view_t *views,
                                 mssp_error *err) {
    size_t agents = strategy->agents;
    for (size_t row = 0; row < table->rows; row++) {
        uint32_t *states = cells + 2 * row * agents, *choices = states + agents;
        order_agents(strategy, table->teams, table->states + row * agents, keys);
        for (size_t i = 0; i < agents; i++) {
            uint32_t column = strategy->by_team[i];
            states[column] = (uint32_t)(keys[i] >> 32);
            choices[column] = table->choices[row * agents + (uint32_t)keys[i]];
            TRY(check_choice(strategy->model, states[column], choices[column], err));
        }
        views[row] = (row_view_t){states, strategy->agents};
    }
    return MSSP_OK;
}

static mssp_status copy_table(mssp_strategy *strategy, const mssp_table *table, pool_t *scratch,
                              mssp_error *err) {
    size_t agents = strategy->agents, row_bytes = agents * sizeof(uint32_t);
    uint64_t *keys = POOL_NEW(scratch, uint64_t, agents);
    uint32_t *cells = pool_alloc(scratch, table->rows, 2 * row_bytes);
    row_view_t *views = POOL_NEW(scratch, row_view_t, table->rows);
    uint32_t *teams = pool_copy(&strategy->memory, table->teams, agents, sizeof *teams);
    uint32_t *states = pool_alloc(&strategy->memory, table->rows, row_bytes);
    uint32_t *choices = pool_alloc(&strategy->memory, table->rows, row_bytes);
    strategy->by_team = POOL_NEW(&strategy->memory, uint32_t, agents);
    if (scratch->failed || strategy->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(group_by_team(strategy, table, keys, err));
    TRY(table->rows > 0 ? check_plans(strategy, teams, err) : MSSP_OK);
    TRY(order_columns(strategy, table, keys, cells, views, err));
    qsort(views, table->rows, sizeof *views, compare_views);
    for (size_t row = 0; row < table->rows; row++) {
        if (row > 0 && compare_views(&views[row - 1], &views[row]) == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "the table lists a configuration twice");
        }
        memcpy(states + row * agents, views[row].states, row_bytes);
        memcpy(choices + row * agents, views[row].states + agents, row_bytes);
    }
    strategy->table = (mssp_table){table->rows, teams, states, choices};
    return MSSP_OK;
}

mssp_status mssp_strategy_set_table(mssp_strategy *strategy, const mssp_table *table,
                                    mssp_error *err) {
    if (strategy->table.teams) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the strategy has a table already");
    }
    pool_t scratch = {0};
    mssp_status status = copy_table(strategy, table, &scratch, err);
    pool_release(&scratch);
    return status;
}

const mssp_table *mssp_strategy_table(const mssp_strategy *strategy) {
    return strategy->table.teams ? &strategy->table : NULL;
}

static int compare_with_row(const void *view, const void *states) {
    const row_view_t *wanted = view;
    return compare_rows(wanted->states, states, wanted->agents);
}

mssp_status mssp_strategy_lookup(const mssp_strategy *strategy, const uint32_t *states,
                                 uint32_t *choices, bool *found, mssp_error *err) {
    const mssp_table *table = &strategy->table;
    uint32_t agents = strategy->agents;
    *found = false;
    for (uint32_t agent = 0; agent < agents; agent++) {
        TRY(check_choice(strategy->model, states[agent], 0, err));
    }
    if (table->rows == 0) {
        return MSSP_OK;
    }
    uint64_t *keys = malloc(agents * (sizeof *keys + sizeof(uint32_t)));
    if (!keys) {
        return FAIL_MEMORY(err);
    }
    uint32_t *wanted = (uint32_t *)(keys + agents);
    order_agents(strategy, table->teams, states, keys);
    for (uint32_t i = 0; i < agents; i++) {
        wanted[strategy->by_team[i]] = (uint32_t)(keys[i] >> 32);
    }
    const uint32_t *row = bsearch(&(row_view_t){wanted, agents}, table->states, table->rows,
                                  agents * sizeof *row, compare_with_row);
    for (uint32_t i = 0; row && i < agents; i++) {
        choices[(uint32_t)keys[i]] = table->choices[row - table->states + strategy->by_team[i]];
    }
    free(keys);
    *found = row != NULL;
    return MSSP_OK;
}
