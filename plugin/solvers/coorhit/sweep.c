/* Gauss-Seidel value iteration. Rows are taken from the highest rank down, leader by leader and
 * in batches, so a move that brings the leading agent forward reads values of this sweep. Where
 * agents can stay in place, a batch or a leader's rows depend on themselves, and are repeated. */
#include "solvers/coorhit/sweep.h"

#include <string.h>

#include "objective/services.h"

/* The product of two agents is small enough for the search. */
enum { MIN_SLOTS = 3 };

/* A smaller batch is done before other threads would have started. */
enum { MIN_ENTRIES_FOR_THREADS = 300 };

/* Repeats of a batch, and of a leader's rows. They gain less and less, and the next sweep goes
 * on from there. */
enum { MAX_REPEATS = 10, MAX_LEADER_REPEATS = 15 };

/* A leader is repeated only if it has more than 1 / MAX_LOOSE_LEADERS of the slack, which bounds
 * the cost of repeats. */
enum { MAX_LOOSE_LEADERS = 32 };

/* A longer sweep would leave the user for minutes without a better bound. */
static const double MAX_SWEEP_WORK = 2e11;

/* First bounds leave out smaller terms, which sweeps soon make up for. */
static const double NEGLIGIBLE_TERM = 1e-3;

/* A vector operation on a row for each outcome of each joint choice of each head. */
static double estimate_work(const value_array_t *array) {
    const mdp_t *levels = &array->mdp;
    double row_length = (double)levels->states / array->slots;
    return multisets(levels->edges + 1, array->slots - 1) *
           (row_length + ROW_WORK_PER_SLOT * array->slots);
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

/* How often a batch is backed up on average: see iterate_batch(). */
static double estimate_repeats(const value_array_t *array) {
    double staying = 0;
    for (uint32_t level = 0; level < array->mdp.states; level++) {
        staying += can_stay(&array->mdp, level);
    }
    return 1 + MAX_REPEATS * power(staying / array->mdp.states, array->slots - 2);
}

mssp_status sweeper_plan(sweeper_t *sweeper, search_t *search, double *work, mssp_error *err) {
    const problem_t *problem = search->problem;
    *sweeper = (sweeper_t){.search = search};
    *work = INFINITY;
    if (problem->team_count > 1 || problem->agents < MIN_SLOTS || problem_is_timed(problem) ||
        !service_serves(SERVICE_SWEEPS, problem->instance)) {
        return MSSP_OK;
    }
    const mdp_t *mdp = &problem->teams->mdp;
    double *progress = POOL_NEW(&search->memory, double, mdp->states);
    if (!progress) {
        return FAIL_MEMORY(err);
    }
    /* Good moves should lead to higher levels. A team takes more risks than one agent would, but
     * not with all its members at once, so a state is ranked by the floor of two agents there. */
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t step = 0; step < search->length; step++) {
            progress[s] -=
                power(search->team_tables->floor.of_state[(size_t)s * search->length + step], 2);
        }
    }
    TRY(value_array_plan(&sweeper->array, mdp, search->team_tables->useful, progress,
                         problem->agents, err));
    bool fits = sweeper->array.entries * sizeof(double) <= (double)problem->budget->memory / 3;
    *work = fits && estimate_work(&sweeper->array) <= MAX_SWEEP_WORK
                ? estimate_work(&sweeper->array) * estimate_repeats(&sweeper->array)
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
static void mark_infinite(const sweeper_t *sweeper, const uint32_t *head, double *out) {
    const uint32_t *original = sweeper->array.mdp.model_state;
    const double *steps = sweeper->search->team_tables->own.steps;
    for (uint32_t i = 0; i + 1 < sweeper->array.slots; i++) {
        if (isfinite(steps[original[head[i]]])) {
            return;
        }
    }
    for (uint32_t level = 0; level <= head[0]; level++) {
        out[level] = isfinite(steps[original[level]]) ? out[level] : INFINITY;
    }
}

/* Fills a row with the first terms of the sum of products of floors. Returns the work done. */
static size_t first_bounds(const sweeper_t *sweeper, const uint32_t *head, double *restrict out) {
    size_t levels = sweeper->array.mdp.states, heads = sweeper->array.slots - 1, step = 0;
    double before_last_can_arrive = 0;
    for (double weight = 1; step < sweeper->search->length && weight > NEGLIGIBLE_TERM; step++) {
        const double *floors = sweeper->floors + step * levels;
        weight = 1;
        for (size_t i = 0; i < heads; i++) {
            weight *= floors[head[i]];
        }
        bool can_arrive = step >= sweeper->earliest[head[0]];
        before_last_can_arrive += can_arrive ? 0 : weight;
        for (size_t level = 0, end = can_arrive ? head[0] + 1 : 0; level < end; level++) {
            out[level] += weight * floors[level];
        }
    }
    for (uint32_t level = 0; level <= head[0]; level++) {
        out[level] += before_last_can_arrive;
    }
    mark_infinite(sweeper, head, out);
    return step * heads + head[0];
}

static bool is_running(const sweeper_t *sweeper) {
    return !problem_is_stopped(sweeper->search->problem);
}

static int batch_threads(const sweeper_t *sweeper) {
    return sweeper->batch.row_count * (sweeper->batch.heads[0] + 1) < MIN_ENTRIES_FOR_THREADS
               ? 1
               : sweeper->tuner.threads;
}

static void record_work(sweeper_t *sweeper, size_t work) {
    budget_spend(sweeper->search->problem->budget, work);
    thread_tuner_record(&sweeper->tuner, (double)work);
}

/* Each of these treats the current batch, and returns about its largest rise. */
typedef double batch_visit_t(sweeper_t *sweeper, double tolerance);

static double fill_batch(sweeper_t *sweeper, double tolerance) {
    (void)tolerance;
    int threads = batch_threads(sweeper);
    size_t work = 0;
#pragma omp parallel for schedule(dynamic, 4) num_threads(threads) if (threads > 1) reduction(+ : work)
    for (uint32_t row = 0; row < sweeper->batch.row_count; row++) {
        const uint32_t *head = batch_head(&sweeper->batch, row);
        work += first_bounds(sweeper, head, value_array_row(&sweeper->array, head));
    }
    record_work(sweeper, work);
    return 0;
}

/* A batch leads into itself if the agents that its rows share can all stay where they are. */
static double iterate_batch(sweeper_t *sweeper, double tolerance) {
    bool loops = true;
    for (uint32_t i = 1; i + 1 < sweeper->array.slots; i++) {
        loops &= can_stay(&sweeper->array.mdp, sweeper->batch.heads[i]);
    }
    double largest = 0, rise = INFINITY;
    for (int done = 0; done <= (loops ? MAX_REPEATS : 0) && rise > tolerance; done++) {
        size_t work = 0;
        rise = batch_back_up(&sweeper->batch, batch_threads(sweeper), &work);
        largest = MAX(largest, rise);
        record_work(sweeper, work);
    }
    return largest;
}

/* Visits all rows with this leader, batch by batch. Returns the largest rise. */
static double visit_leader(sweeper_t *sweeper, uint32_t leader, batch_visit_t *visit,
                           double tolerance) {
    uint32_t heads = sweeper->array.slots - 1, *head = sweeper->head;
    batch_t *batch = &sweeper->batch;
    double rise = 0;
    for (uint32_t i = 0; i < heads; i++) {
        head[i] = leader;
    }
    batch->row_count = 0;
    do {
        memcpy(batch->heads + (size_t)batch->row_count++ * heads, head, heads * sizeof *head);
        if (head[0] == 0 || batch->row_count == MAX_BATCH) {
            rise = MAX(rise, visit(sweeper, tolerance));
            batch->row_count = 0;
        }
    } while (previous_head(head, heads - 1) && is_running(sweeper));
    return rise;
}

/* Transposes the floors, so that first_bounds() reads along the levels. */
static void copy_floors(sweeper_t *sweeper) {
    const search_t *search = sweeper->search;
    size_t levels = sweeper->array.mdp.states;
    for (size_t level = 0, earliest = NONE; level < levels; level++) {
        size_t s = sweeper->array.mdp.model_state[level];
        earliest = MIN(earliest, search->problem->teams->mdp.distance[s]);
        sweeper->earliest[level] = (uint32_t)earliest;
        for (size_t step = 0; step < search->length; step++) {
            sweeper->floors[step * levels + level] =
                search->team_tables->floor.of_state[s * search->length + step];
        }
    }
}

mssp_status sweeper_start(sweeper_t *sweeper, mssp_error *err) {
    value_array_t *array = &sweeper->array;
    pool_t *owner = &array->memory;
    const budget_t *budget = sweeper->search->problem->budget;
    uint32_t levels = array->mdp.states;
    sweeper->tuner = thread_tuner_start(budget, budget_threads(budget));
    batch_open(&sweeper->batch, array, sweeper->tuner.most_threads);
    sweeper->floors = POOL_NEW(owner, double, (size_t)sweeper->search->length *levels);
    sweeper->earliest = POOL_NEW(owner, uint32_t, levels);
    sweeper->slack = POOL_NEW(owner, double, levels);
    sweeper->head = POOL_NEW(owner, uint32_t, array->slots);
    TRY(value_array_allocate(array, err));
    copy_floors(sweeper);
    for (uint32_t leader = levels; leader-- > 0 && is_running(sweeper);) {
        visit_leader(sweeper, leader, fill_batch, 0);
    }
    sweeper->search->swept = array;
    return MSSP_OK;
}

double sweeper_slack(const sweeper_t *sweeper) {
    double total = 0;
    for (uint32_t level = 0; level < sweeper->array.mdp.states; level++) {
        total += sweeper->slack[level];
    }
    return total;
}

/* While a leader stays in place, the others can step back into rows that the sweep has yet to
 * raise, and those look better than they are. Such a leader needs many repeats, but few leaders
 * matter. */
void sweep_levels(sweeper_t *sweeper, uint32_t levels, double tolerance) {
    double total = sweeper_slack(sweeper);
    for (uint32_t leader = levels; leader-- > 0;) {
        bool is_loose = sweeper->slack[leader] > MAX(tolerance, total / MAX_LOOSE_LEADERS) &&
                        can_stay(&sweeper->array.mdp, leader);
        double rise = INFINITY;
        for (int done = 0;
             done <= (is_loose ? MAX_LEADER_REPEATS : 0) && rise > tolerance && is_running(sweeper);
             done++) {
            rise = visit_leader(sweeper, leader, iterate_batch, tolerance);
        }
    }
}

uint32_t sweeper_loose_levels(const sweeper_t *sweeper, double negligible) {
    double above = 0;
    for (uint32_t levels = sweeper->array.mdp.states; levels > 0; levels--) {
        above += sweeper->slack[levels - 1];
        if (above > negligible) {
            return levels;
        }
    }
    return sweeper->array.mdp.states;
}
