/* Rows are taken from the highest rank down, so a move that brings the leading agent forward finds
 * values of this sweep. The rows of a batch are backed up side by side and stored afterwards, which
 * makes the result independent of the threads. */
#include "coorhit/sweep.h"

#include <omp.h>
#include <string.h>

enum { MIN_SLOTS = 3, MAX_BATCH = 256, MIN_ENTRIES_FOR_THREADS = 300, MAX_REPEATS = 10 };
static const double MAX_SWEEP_WORK = 2e11, NEGLIGIBLE_TERM = 1e-3;

static double estimate_work(const lattice *table) {
    const arena *levels = &table->field;
    double row_length = (double)levels->states / table->slots;
    return multisets(levels->edges + 1, table->slots - 1) * (row_length + 8 * table->slots);
}

static bool can_stay(const arena *levels, uint32_t level) {
    for (uint32_t e = levels->first_edge[levels->first_choice[level]];
         e < levels->first_edge[levels->first_choice[level + 1]]; e++) {
        if (levels->successor[e] == level) {
            return true;
        }
    }
    return false;
}

/* How often a batch is backed up on average: see settle_batch(). */
static double estimate_repeats(const lattice *table) {
    double staying = 0;
    for (uint32_t level = 0; level < table->field.states; level++) {
        staying += can_stay(&table->field, level);
    }
    return 1 + MAX_REPEATS * power(staying / table->field.states, table->slots - 2);
}

mssp_status sweeper_plan(sweeper *run, space *graph, double *work, mssp_error *err) {
    const problem *task = graph->task;
    *run = (sweeper){.graph = graph};
    *work = INFINITY;
    if (task->team_count > 1 || task->agents < MIN_SLOTS) {
        return MSSP_OK;
    }
    const arena *field = &task->teams->field;
    double *progress = POOL_NEW(&graph->memory, double, field->states);
    if (!progress) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < field->states; s++) {
        for (uint32_t step = 0; step < graph->length; step++) {
            progress[s] -= graph->outlooks->floor[(size_t)s * graph->length + step];
        }
    }
    TRY(lattice_plan(&run->table, field, graph->outlooks->useful, progress, task->agents, err));
    bool fits = run->table.entries * sizeof(double) <= (double)task->limits.memory / 3;
    *work = fits && estimate_work(&run->table) <= MAX_SWEEP_WORK
                ? estimate_work(&run->table) * estimate_repeats(&run->table)
                : INFINITY;
    return MSSP_OK;
}

/* The levels of all agents but the last, in descending order of rank. */
static bool previous_head(uint32_t *head, uint32_t heads) {
    uint32_t slot = 0;
    while (slot < heads && head[slot] == 0) {
        slot++;
    }
    for (uint32_t i = 0; slot < heads && i <= slot; i++) {
        head[i] = head[slot] - 1;
    }
    return slot < heads;
}

static double *row_of(const lattice *table, const uint32_t *head) {
    double *row = table->values;
    for (uint32_t i = 0; i + 1 < table->slots; i++) {
        row += lattice_offsets(table, i + 1)[head[i]];
    }
    return row;
}

/* The value is infinite exactly if no agent can arrive surely. */
static void mark_infinite(const sweeper *run, const uint32_t *head, double *out) {
    const uint32_t *original = run->table.field.original;
    const double *steps = run->graph->outlooks->own.steps;
    for (uint32_t i = 0; i + 1 < run->table.slots; i++) {
        if (isfinite(steps[original[head[i]]])) {
            return;
        }
    }
    for (uint32_t level = 0; level <= head[0]; level++) {
        out[level] = isfinite(steps[original[level]]) ? out[level] : INFINITY;
    }
}

/* The first terms of the floor: sweeps soon make up for the rest. */
static size_t first_bounds(const sweeper *run, const uint32_t *head, double *restrict out) {
    size_t levels = run->table.field.states, heads = run->table.slots - 1, step = 0;
    double before_last_can_arrive = 0;
    memset(out, 0, ((size_t)head[0] + 1) * sizeof *out);
    for (double weight = 1; step < run->graph->length && weight > NEGLIGIBLE_TERM; step++) {
        const double *floors = run->floors + step * levels;
        weight = 1;
        for (size_t i = 0; i < heads; i++) {
            weight *= floors[head[i]];
        }
        bool can_arrive = step >= run->earliest[head[0]];
        before_last_can_arrive += can_arrive ? 0 : weight;
        for (size_t level = 0, end = can_arrive ? head[0] + 1 : 0; level < end; level++) {
            out[level] += weight * floors[level];
        }
    }
    for (uint32_t level = 0; level <= head[0]; level++) {
        out[level] += before_last_can_arrive;
    }
    mark_infinite(run, head, out);
    return step * heads + head[0];
}

/* Returns the largest rise. */
static double store_row(const lattice *table, const uint32_t *head, const double *fresh) {
    double *row = row_of(table, head), rise = 0;
    for (uint32_t level = 0; level <= head[0]; level++) {
        rise = fresh[level] > row[level] ? most(rise, fresh[level] - row[level]) : rise;
        row[level] = most(row[level], fresh[level]);
    }
    return rise;
}

static double run_batch(sweeper *run, uint32_t rows, bool is_first) {
    size_t heads = run->table.slots - 1, levels = run->table.field.states, work = 0;
    int threads = rows * (run->heads[0] + 1) < MIN_ENTRIES_FOR_THREADS ? 1 : run->clock.threads;
#pragma omp parallel for schedule(dynamic, 4) num_threads(threads) if (threads > 1) reduction(+ : work)
    for (uint32_t row = 0; row < rows; row++) {
        backup *scratch = &run->scratch[omp_get_thread_num()];
        work += is_first
                    ? first_bounds(run, run->heads + row * heads, run->fresh + row * levels)
                    : back_up_row(scratch, run->heads + row * heads, run->fresh + row * levels);
    }
    double rise = 0;
    for (uint32_t row = 0; row < rows; row++) {
        rise =
            most(rise, store_row(&run->table, run->heads + row * heads, run->fresh + row * levels));
    }
    budget_spend(&run->graph->task->limits, work);
    pace_record(&run->clock, (double)work);
    return rise;
}

/* A batch leads into itself if the agents that its rows share can all stay where they are. */
static void settle_batch(sweeper *run, uint32_t rows, double tolerance, bool is_first) {
    bool loops = !is_first;
    for (uint32_t i = 1; i + 1 < run->table.slots; i++) {
        loops &= can_stay(&run->table.field, run->heads[i]);
    }
    for (int repeat = 0;
         run_batch(run, rows, is_first) > tolerance && loops && repeat < MAX_REPEATS; repeat++) {
    }
}

static void visit_batches(sweeper *run, double tolerance, bool is_first) {
    uint32_t heads = run->table.slots - 1, *head = run->heads + (size_t)MAX_BATCH * heads, rows = 0;
    for (uint32_t i = 0; i < heads; i++) {
        head[i] = run->table.field.states - 1;
    }
    do {
        memcpy(run->heads + (size_t)rows++ * heads, head, heads * sizeof *head);
        if (head[0] == 0 || rows == MAX_BATCH) {
            settle_batch(run, rows, tolerance, is_first);
            rows = 0;
        }
    } while (previous_head(head, heads) && run->graph->task->limits.stopped == RUNNING);
}

mssp_status sweeper_start(sweeper *run, mssp_error *err) {
    lattice *table = &run->table;
    pool *owner = &table->memory;
    const space *graph = run->graph;
    size_t levels = table->field.states;
    run->shapes = shapes_of(owner, &table->field);
    run->clock = pace_start(&graph->task->limits, budget_threads(&graph->task->limits));
    run->scratch = POOL_NEW(owner, backup, run->clock.most_threads);
    run->heads = POOL_NEW(owner, uint32_t, (size_t)(MAX_BATCH + 1) * table->slots);
    run->fresh = POOL_NEW(owner, double, MAX_BATCH *levels);
    run->floors = POOL_NEW(owner, double, graph->length *levels);
    run->earliest = POOL_NEW(owner, uint32_t, levels);
    for (int thread = 0; thread < run->clock.most_threads && !owner->failed; thread++) {
        run->scratch[thread] = backup_new(owner, table, &run->shapes);
    }
    TRY(lattice_allocate(table, err));
    for (size_t level = 0, earliest = NONE; level < levels; level++) {
        size_t s = table->field.original[level];
        earliest = fewer(earliest, graph->task->teams->field.distance[s]);
        run->earliest[level] = (uint32_t)earliest;
        for (size_t step = 0; step < graph->length; step++) {
            run->floors[step * levels + level] = graph->outlooks->floor[s * graph->length + step];
        }
    }
    visit_batches(run, 0, true);
    run->graph->swept = table;
    return MSSP_OK;
}

void sweep_lattice(sweeper *run, double tolerance) {
    visit_batches(run, tolerance, false);
}
