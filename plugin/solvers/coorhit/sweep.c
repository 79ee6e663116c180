/* Rows are taken from the highest rank down, so a move that brings the leading agent forward finds
 * values of this sweep. A slab is the configurations with one leading level. */
#include "solvers/coorhit/sweep.h"

#include <string.h>

enum { MIN_SLOTS = 3, MIN_ENTRIES_FOR_THREADS = 300, MAX_REPEATS = 10 };
enum { MAX_LOOSE_SLABS = 32, MAX_SLAB_REPEATS = 15 };
static const double MAX_SWEEP_WORK = 2e11, NEGLIGIBLE_TERM = 1e-3;

static double estimate_work(const lattice_t *table) {
    const mdp_t *levels = &table->mdp;
    double row_length = (double)levels->states / table->slots;
    return multisets(levels->edges + 1, table->slots - 1) * (row_length + 8 * table->slots);
}

static bool can_stay(const mdp_t *levels, uint32_t level) {
    for (uint32_t e = levels->first_edge[levels->first_choice[level]];
         e < levels->first_edge[levels->first_choice[level + 1]]; e++) {
        if (levels->successor[e] == level) {
            return true;
        }
    }
    return false;
}

/* How often a batch is backed up on average: see settle_batch(). */
static double estimate_repeats(const lattice_t *table) {
    double staying = 0;
    for (uint32_t level = 0; level < table->mdp.states; level++) {
        staying += can_stay(&table->mdp, level);
    }
    return 1 + MAX_REPEATS * power(staying / table->mdp.states, table->slots - 2);
}

mssp_status sweeper_plan(sweeper_t *run, space_t *graph, double *work, mssp_error *err) {
    const problem_t *problem = graph->problem;
    *run = (sweeper_t){.graph = graph};
    *work = INFINITY;
    if (problem->team_count > 1 || problem->agents < MIN_SLOTS) {
        return MSSP_OK;
    }
    const mdp_t *mdp = &problem->teams->mdp;
    double *progress = POOL_NEW(&graph->memory, double, mdp->states);
    if (!progress) {
        return FAIL_MEMORY(err);
    }
    /* Good moves should lead upwards. A team gambles more than one agent would, and its members
     * less than all at once, so a state is ranked by the floor of two agents who stand there. */
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t step = 0; step < graph->length; step++) {
            progress[s] -= power(graph->outlooks->floor[(size_t)s * graph->length + step], 2);
        }
    }
    TRY(lattice_plan(&run->table, mdp, graph->outlooks->useful, progress, problem->agents, err));
    bool fits = run->table.entries * sizeof(double) <= (double)problem->budget.memory / 3;
    *work = fits && estimate_work(&run->table) <= MAX_SWEEP_WORK
                ? estimate_work(&run->table) * estimate_repeats(&run->table)
                : INFINITY;
    return MSSP_OK;
}

/* Steps the first `heads` levels down in the order of rank. */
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

/* The value is infinite exactly if no agent can arrive surely. */
static void mark_infinite(const sweeper_t *run, const uint32_t *head, double *out) {
    const uint32_t *original = run->table.mdp.model_state;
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

/* Adds the first terms of the floor: sweeps soon make up for the rest. */
static size_t first_bounds(const sweeper_t *run, const uint32_t *head, double *restrict out) {
    size_t levels = run->table.mdp.states, heads = run->table.slots - 1, step = 0;
    double before_last_can_arrive = 0;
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

static bool is_running(const sweeper_t *run) {
    return run->graph->problem->budget.stopped == RUNNING;
}

static int batch_threads(const sweeper_t *run) {
    return run->rows.rows * (run->rows.heads[0] + 1) < MIN_ENTRIES_FOR_THREADS ? 1
                                                                               : run->tuner.threads;
}

static void record_work(sweeper_t *run, size_t work) {
    budget_spend(&run->graph->problem->budget, work);
    thread_tuner_record(&run->tuner, (double)work);
}

/* Each of these treats the current batch, and returns about its largest rise. */
typedef double batch_visit_t(sweeper_t *run, double tolerance);

static double fill_batch(sweeper_t *run, double tolerance) {
    (void)tolerance;
    int threads = batch_threads(run);
    size_t work = 0;
#pragma omp parallel for schedule(dynamic, 4) num_threads(threads) if (threads > 1) reduction(+ : work)
    for (uint32_t row = 0; row < run->rows.rows; row++) {
        const uint32_t *head = batch_head(&run->rows, row);
        work += first_bounds(run, head, lattice_row(&run->table, head));
    }
    record_work(run, work);
    return 0;
}

/* A batch leads into itself if the agents that its rows share can all stay where they are. */
static double settle_batch(sweeper_t *run, double tolerance) {
    bool loops = true;
    for (uint32_t i = 1; i + 1 < run->table.slots; i++) {
        loops &= can_stay(&run->table.mdp, run->rows.heads[i]);
    }
    double largest = 0, rise = INFINITY;
    for (int done = 0; done <= (loops ? MAX_REPEATS : 0) && rise > tolerance; done++) {
        size_t work = 0;
        rise = batch_back_up(&run->rows, batch_threads(run), &work);
        largest = most(largest, rise);
        record_work(run, work);
    }
    return largest;
}

static double visit_slab(sweeper_t *run, uint32_t leader, batch_visit_t *visit, double tolerance) {
    uint32_t heads = run->table.slots - 1, *head = run->head;
    batch_t *rows = &run->rows;
    double rise = 0;
    for (uint32_t i = 0; i < heads; i++) {
        head[i] = leader;
    }
    rows->rows = 0;
    do {
        memcpy(rows->heads + (size_t)rows->rows++ * heads, head, heads * sizeof *head);
        if (head[0] == 0 || rows->rows == MAX_BATCH) {
            rise = most(rise, visit(run, tolerance));
            rows->rows = 0;
        }
    } while (previous_head(head, heads - 1) && is_running(run));
    return rise;
}

static void copy_floors(sweeper_t *run) {
    const space_t *graph = run->graph;
    size_t levels = run->table.mdp.states;
    for (size_t level = 0, earliest = NONE; level < levels; level++) {
        size_t s = run->table.mdp.model_state[level];
        earliest = fewer(earliest, graph->problem->teams->mdp.distance[s]);
        run->earliest[level] = (uint32_t)earliest;
        for (size_t step = 0; step < graph->length; step++) {
            run->floors[step * levels + level] = graph->outlooks->floor[s * graph->length + step];
        }
    }
}

mssp_status sweeper_start(sweeper_t *run, mssp_error *err) {
    lattice_t *table = &run->table;
    pool_t *owner = &table->memory;
    const budget_t *budget = &run->graph->problem->budget;
    uint32_t levels = table->mdp.states;
    run->tuner = thread_tuner_start(budget, budget_threads(budget));
    batch_open(&run->rows, table, run->tuner.most_threads);
    run->floors = POOL_NEW(owner, double, (size_t)run->graph->length *levels);
    run->earliest = POOL_NEW(owner, uint32_t, levels);
    run->slack = POOL_NEW(owner, double, levels);
    run->head = POOL_NEW(owner, uint32_t, table->slots);
    TRY(lattice_allocate(table, err));
    copy_floors(run);
    for (uint32_t leader = levels; leader-- > 0 && is_running(run);) {
        visit_slab(run, leader, fill_batch, 0);
    }
    run->graph->swept = table;
    return MSSP_OK;
}

double sweeper_slack(const sweeper_t *run) {
    double total = 0;
    for (uint32_t level = 0; level < run->table.mdp.states; level++) {
        total += run->slack[level];
    }
    return total;
}

/* While a leader is held up, the others can step back into rows that the sweep has yet to raise,
 * and those look better than they are. Such a slab needs many passes, but few slabs matter. */
void sweep_lattice(sweeper_t *run, uint32_t levels, double tolerance) {
    double total = sweeper_slack(run);
    for (uint32_t leader = levels; leader-- > 0;) {
        bool is_loose = run->slack[leader] > most(tolerance, total / MAX_LOOSE_SLABS) &&
                        can_stay(&run->table.mdp, leader);
        double rise = INFINITY;
        for (int done = 0;
             done <= (is_loose ? MAX_SLAB_REPEATS : 0) && rise > tolerance && is_running(run);
             done++) {
            rise = visit_slab(run, leader, settle_batch, tolerance);
        }
    }
}

uint32_t sweeper_loose_levels(const sweeper_t *run, double negligible) {
    double above = 0;
    for (uint32_t levels = run->table.mdp.states; levels > 0; levels--) {
        above += run->slack[levels - 1];
        if (above > negligible) {
            return levels;
        }
    }
    return run->table.mdp.states;
}
