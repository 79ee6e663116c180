/* A change drops the row `first` of those that were reached. */
#include "solvers/simplify/rows.h"

#include <string.h>

#include "multiagent/product/explorer.h"
#include "solvers/simplify/changes.h"
#include "solvers/simplify/edit.h"

/* Chance is passed on from each configuration in turn. What a cycle brings back waits for the next
 * sweep, and a few of those rank the rows well enough. */
enum { SWEEPS = 4 };

typedef struct {
    double waiting, passed_on;
    size_t row; /* its number + 1, if it has one */
} visits_t;

typedef VECTOR(uint32_t) cells_t;

typedef struct {
    explorer_t explorer;
    mssp_strategy *original;
    cells_t states, choices, progress;
    changes_t changes;
} reached_rows_t;

static void append(explorer_t *explorer, cells_t *cells, const uint32_t *row) {
    for (uint32_t agent = 0; agent < explorer->slots.count; agent++) {
        (void)VECTOR_PUSH(&explorer->memory, *cells, row[agent]);
    }
}

static void note_row(reached_rows_t *rows, visits_t *visits) {
    explorer_t *explorer = &rows->explorer;
    if (visits->row == 0) {
        append(explorer, &rows->states, explorer->row_states);
        append(explorer, &rows->choices, explorer->row_choices);
        append(explorer, &rows->progress, explorer->row_progress);
        change_t change = {.first = rows->changes.count};
        visits->row = VECTOR_PUSH(&explorer->memory, rows->changes, change) ? change.first + 1 : 0;
    }
    if (visits->row > 0) {
        rows->changes.at[visits->row - 1].risk = visits->passed_on;
    }
}

static mssp_status pass_on(reached_rows_t *rows, uint32_t number, mssp_error *err) {
    explorer_t *explorer = &rows->explorer;
    visits_t *visits = explorer_record(explorer, number);
    double mass = visits->waiting;
    bool is_on_table = false;
    *visits = (visits_t){0, visits->passed_on + mass, visits->row};
    explorer_visit(explorer, number);
    TRY(explorer_look_up_row(explorer, rows->original, &is_on_table, err));
    if (!is_on_table) {
        return MSSP_OK;
    }
    if (someone_is_to_choose(&explorer->slots, explorer->states)) {
        note_row(rows, visits);
    }
    FOR_EACH_OUTCOME (explorer) {
        uint32_t next = explorer_add_outcome(explorer);
        TRY(next == NONE ? FAIL_MEMORY(err) : MSSP_OK);
        ((visits_t *)explorer_record(explorer, next))->waiting +=
            mass * explorer->outcomes.probability;
    }
    return MSSP_OK;
}

static mssp_status rank_rows(reached_rows_t *rows, problem_t *problem, mssp_error *err) {
    explorer_t *explorer = &rows->explorer;
    slots_t slots = slots_new(&explorer->memory, problem, rows->original->table.teams);
    TRY(explorer_open(explorer, slots, 0, sizeof(visits_t), err));
    TRY(explorer_add_start(explorer) == NONE ? FAIL_MEMORY(err) : MSSP_OK);
    ((visits_t *)explorer_record(explorer, 0))->waiting = 1;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (uint32_t number = 0; number < explorer_count(explorer) &&
                                  !budget_spend(problem->budget, 100 * (size_t)slots.count);
             number++) {
            TRY(pass_on(rows, number, err));
        }
    }
    return explorer_failed(explorer) ? FAIL_MEMORY(err) : MSSP_OK;
}

static uint32_t *kept_cells(pool_t *owner, const cells_t *cells, const changes_t *changes,
                            size_t agents) {
    uint32_t *kept = POOL_NEW(owner, uint32_t, cells->count), *end = kept;
    for (size_t i = 0; kept && i < changes->count; i++) {
        if (!changes->at[i].is_made) {
            memcpy(end, cells->at + changes->at[i].first * agents, agents * sizeof *end);
            end += agents;
        }
    }
    return kept;
}

static mssp_status set_kept_rows(const reached_rows_t *rows, const changes_t *changes,
                                 mssp_strategy *strategy, mssp_error *err) {
    SCRATCH_POOL(scratch);
    size_t agents = strategy->agents;
    mssp_table table = {0, rows->original->table.teams,
                        kept_cells(&scratch, &rows->states, changes, agents),
                        kept_cells(&scratch, &rows->choices, changes, agents)};
    const uint32_t *progress =
        rows->explorer.is_timed ? kept_cells(&scratch, &rows->progress, changes, agents) : NULL;
    for (size_t i = 0; i < changes->count; i++) {
        table.rows += !changes->at[i].is_made;
    }
    return scratch.failed ? FAIL_MEMORY(err)
                          : mssp_strategy_set_timed_table(strategy, &table, progress, err);
}

static mssp_status apply_to_rows(void *context, const changes_t *changes, mssp_strategy **out,
                                 mssp_error *err) {
    const reached_rows_t *rows = context;
    edit_t edit = edit_begin(rows->original);
    TRY(edit_finish(&edit, out, err));
    mssp_status status = set_kept_rows(rows, changes, *out, err);
    return strategy_drop_unless(status, out);
}

static mssp_status try_once(simplifier_t *simplifier, mssp_error *err) {
    reached_rows_t rows = {.original = mssp_strategy_retain(simplifier->strategy)};
    mssp_status status = rank_rows(&rows, simplifier->problem, err);
    if (status == MSSP_OK) {
        status = try_changes(simplifier, &rows.changes, apply_to_rows, &rows, err);
    }
    mssp_strategy_free(rows.original);
    explorer_free(&rows.explorer);
    return status;
}

/* Dropping a row can cut others off. They are not listed again, and so go with the next change. */
mssp_status drop_unlikely_rows(simplifier_t *simplifier, mssp_error *err) {
    size_t before = SIZE_MAX;
    while (simplifier->strategy->table.rows < before && simplifier->strategy->table.rows > 0) {
        before = simplifier->strategy->table.rows;
        TRY(try_once(simplifier, err));
    }
    return MSSP_OK;
}
