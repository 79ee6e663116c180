/* A coordinated strategy's table, kept sorted so that a lookup is a binary search. */
#include <stdlib.h>
#include <string.h>

#include "model/strategy.h"
#include "support/sort.h"

/* A row, or a configuration that is looked up. `progress` is NULL if nobody is under way. */
typedef struct {
    const uint32_t *states, *progress, *choices;
    uint32_t agents;
    uint32_t time; /* 0 in a table that does not depend on it */
} row_view_t;

static row_view_t view_row(const mssp_table *table, const uint32_t *progress, const uint32_t *times,
                           uint32_t agents, size_t row) {
    size_t first = row * agents;
    return (row_view_t){table->states + first, progress ? progress + first : NULL,
                        table->choices + first, agents, times ? times[row] : 0};
}

/* What tells agents in one state apart: the progress and the move of one that is under way. */
static uint64_t move_under_way(const row_view_t *row, uint32_t agent) {
    return row->progress && row->progress[agent] > 0
               ? (uint64_t)row->progress[agent] << 32 | row->choices[agent]
               : 0;
}

/* A stable insertion sort within each run of keys that have one state. */
static void order_by_progress(const row_view_t *row, uint64_t *keys, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        uint32_t at = i;
        for (; at > 0 && keys[at - 1] >> 32 == key >> 32 &&
               move_under_way(row, (uint32_t)keys[at - 1]) > move_under_way(row, (uint32_t)key);
             at--) {
            keys[at] = keys[at - 1];
        }
        keys[at] = key;
    }
}

/* Sorts the agents of each team by state, then by progress, then by number. Afterwards the low half
 * of keys[i] is the agent that the column by_team[i] stands for, and the high half its state. */
static void order_agents(const mssp_strategy *strategy, const uint32_t *teams,
                         const row_view_t *row, uint64_t *keys) {
    const uint32_t *by_team = strategy->by_team;
    for (uint32_t first = 0, end = 0; first < strategy->agents; first = end) {
        for (; end < strategy->agents && teams[by_team[end]] == teams[by_team[first]]; end++) {
            keys[end] = (uint64_t)row->states[by_team[end]] << 32 | by_team[end];
        }
        sort_uint64(keys + first, end - first);
        if (row->progress) {
            order_by_progress(row, keys + first, end - first);
        }
    }
}

/* The cells that sort_row() needs for each agent. */
static size_t cells_per_agent(const uint32_t *progress) {
    return progress ? 3 : 2;
}

/* Copies a row to `cells` with every team in order, and leaves that order in `keys`. */
static row_view_t sort_row(const mssp_strategy *strategy, const uint32_t *teams,
                           const row_view_t *row, uint64_t *keys, uint32_t *cells) {
    uint32_t *states = cells, *choices = states + row->agents;
    uint32_t *progress = row->progress ? choices + row->agents : NULL;
    order_agents(strategy, teams, row, keys);
    for (uint32_t i = 0; i < row->agents; i++) {
        uint32_t column = strategy->by_team[i], agent = (uint32_t)keys[i];
        states[column] = row->states[agent];
        choices[column] = row->choices[agent];
        if (progress) {
            progress[column] = row->progress[agent];
        }
    }
    return (row_view_t){states, progress, choices, row->agents, row->time};
}

static int compare_views(const void *left, const void *right) {
    const row_view_t *a = left, *b = right;
    if (a->time != b->time) {
        return a->time < b->time ? -1 : 1;
    }
    for (uint32_t i = 0; i < a->agents; i++) {
        if (a->states[i] != b->states[i]) {
            return a->states[i] < b->states[i] ? -1 : 1;
        }
    }
    for (uint32_t i = 0; i < a->agents; i++) {
        if (move_under_way(a, i) != move_under_way(b, i)) {
            return move_under_way(a, i) < move_under_way(b, i) ? -1 : 1;
        }
    }
    return 0;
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

static mssp_status check_row(const mssp_model *model, const row_view_t *row, mssp_error *err) {
    for (uint32_t i = 0; i < row->agents; i++) {
        bool waits = row->progress && row->choices[i] == MSSP_WAIT;
        if (waits && row->progress[i] > 0) {
            return FAIL(err, MSSP_ERR_INPUT, "an agent that is under way from state %u cannot wait",
                        row->states[i]);
        }
        TRY(check_choice(model, row->states[i], waits ? 0 : row->choices[i], err));
    }
    return MSSP_OK;
}

/* Takes the rows in order. */
static mssp_status keep_rows(mssp_strategy *strategy, const mssp_table *table, bool is_timed,
                             const row_view_t *views, mssp_error *err) {
    size_t agents = strategy->agents, row_bytes = agents * sizeof(uint32_t);
    uint32_t *teams = pool_copy(&strategy->memory, table->teams, agents, sizeof *teams);
    uint32_t *states = pool_alloc(&strategy->memory, table->rows, row_bytes);
    uint32_t *choices = pool_alloc(&strategy->memory, table->rows, row_bytes);
    uint32_t *progress = is_timed ? pool_alloc(&strategy->memory, table->rows, row_bytes) : NULL;
    if (strategy->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (size_t row = 0; row < table->rows; row++) {
        if (row > 0 && compare_views(&views[row - 1], &views[row]) == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "the table lists a configuration twice");
        }
        memcpy(states + row * agents, views[row].states, row_bytes);
        memcpy(choices + row * agents, views[row].choices, row_bytes);
        if (progress && views[row].progress) {
            memcpy(progress + row * agents, views[row].progress, row_bytes);
        }
    }
    strategy->table = (mssp_table){table->rows, teams, states, choices};
    strategy->progress = progress;
    return MSSP_OK;
}

static mssp_status keep_times(mssp_strategy *strategy, const row_view_t *views, size_t rows,
                              mssp_error *err) {
    strategy->times = POOL_NEW(&strategy->memory, uint32_t, rows);
    for (size_t row = 0; strategy->times && row < rows; row++) {
        strategy->times[row] = views[row].time;
    }
    return strategy->times ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_strategy_set_clocked_table(mssp_strategy *strategy, const mssp_table *table,
                                            const uint32_t *progress, const uint32_t *times,
                                            mssp_error *err) {
    if (strategy->table.teams) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the strategy has a table already");
    }
    SCRATCH_POOL(scratch);
    size_t row_cells = cells_per_agent(progress) * strategy->agents;
    uint64_t *keys = POOL_NEW(&scratch, uint64_t, strategy->agents);
    uint32_t *cells = pool_alloc(&scratch, table->rows, row_cells * sizeof *cells);
    row_view_t *views = POOL_NEW(&scratch, row_view_t, table->rows);
    strategy->by_team = POOL_NEW(&strategy->memory, uint32_t, strategy->agents);
    if (scratch.failed || strategy->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(group_by_team(strategy, table, keys, err));
    TRY(table->rows > 0 ? check_plans(strategy, table->teams, err) : MSSP_OK);
    for (size_t row = 0; row < table->rows; row++) {
        row_view_t given = view_row(table, progress, times, strategy->agents, row);
        TRY(check_row(strategy->model, &given, err));
        views[row] = sort_row(strategy, table->teams, &given, keys, cells + row * row_cells);
    }
    qsort(views, table->rows, sizeof *views, compare_views);
    TRY(keep_rows(strategy, table, progress != NULL, views, err));
    return times ? keep_times(strategy, views, table->rows, err) : MSSP_OK;
}

mssp_status mssp_strategy_set_timed_table(mssp_strategy *strategy, const mssp_table *table,
                                          const uint32_t *progress, mssp_error *err) {
    return mssp_strategy_set_clocked_table(strategy, table, progress, NULL, err);
}

mssp_status mssp_strategy_set_table(mssp_strategy *strategy, const mssp_table *table,
                                    mssp_error *err) {
    return mssp_strategy_set_timed_table(strategy, table, NULL, err);
}

const mssp_table *mssp_strategy_table(const mssp_strategy *strategy) {
    return strategy->table.teams ? &strategy->table : NULL;
}

const uint32_t *mssp_strategy_progress(const mssp_strategy *strategy) {
    return strategy->progress;
}

const uint32_t *mssp_strategy_row_times(const mssp_strategy *strategy) {
    return strategy->times;
}

/* The choices of the row for a sorted configuration, or NULL. */
static const uint32_t *find_row(const mssp_strategy *strategy, const row_view_t *wanted) {
    for (size_t low = 0, high = strategy->table.rows; low < high;) {
        size_t middle = low + (high - low) / 2;
        row_view_t row = view_row(&strategy->table, strategy->progress, strategy->times,
                                  strategy->agents, middle);
        int order = compare_views(wanted, &row);
        if (order == 0) {
            return row.choices;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return NULL;
}

mssp_status mssp_strategy_lookup_at(const mssp_strategy *strategy, uint32_t tick,
                                    const uint32_t *states, const uint32_t *progress,
                                    uint32_t *choices, bool *found, mssp_error *err) {
    uint32_t agents = strategy->agents;
    *found = false;
    for (uint32_t agent = 0; agent < agents; agent++) {
        bool is_under_way = progress && progress[agent] > 0;
        TRY(check_choice(strategy->model, states[agent], is_under_way ? choices[agent] : 0, err));
    }
    if (strategy->table.rows == 0) {
        return MSSP_OK;
    }
    uint64_t *keys = malloc(agents * (sizeof *keys + cells_per_agent(progress) * sizeof(uint32_t)));
    if (!keys) {
        return FAIL_MEMORY(err);
    }
    row_view_t given = {states, progress, choices, agents, strategy->times ? tick : 0};
    row_view_t wanted =
        sort_row(strategy, strategy->table.teams, &given, keys, (uint32_t *)(keys + agents));
    const uint32_t *row = find_row(strategy, &wanted);
    for (uint32_t i = 0; row && i < agents; i++) {
        choices[(uint32_t)keys[i]] = row[strategy->by_team[i]];
    }
    free(keys);
    *found = row != NULL;
    return MSSP_OK;
}

mssp_status mssp_strategy_lookup_timed(const mssp_strategy *strategy, const uint32_t *states,
                                       const uint32_t *progress, uint32_t *choices, bool *found,
                                       mssp_error *err) {
    return mssp_strategy_lookup_at(strategy, 0, states, progress, choices, found, err);
}

mssp_status mssp_strategy_lookup(const mssp_strategy *strategy, const uint32_t *states,
                                 uint32_t *choices, bool *found, mssp_error *err) {
    return mssp_strategy_lookup_timed(strategy, states, NULL, choices, found, err);
}
