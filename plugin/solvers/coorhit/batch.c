#include "solvers/coorhit/batch.h"

#include "support/threads.h"

static size_t most_errands(const mdp_t *levels) {
    size_t count = 0;
    for (size_t low = 0; low < levels->states; low++) {
        size_t end = fewer(low + MAX_BATCH, levels->states);
        count = more(count, levels->first_choice[end] - levels->first_choice[low]);
    }
    return count;
}

void batch_open(batch_t *out, lattice_t *table, int most_threads) {
    pool_t *owner = &table->memory;
    const mdp_t *levels = &table->mdp;
    size_t errands = most_errands(levels);
    *out = (batch_t){
        .table = table,
        .heads = POOL_NEW(owner, uint32_t, (size_t)MAX_BATCH * table->slots),
        .shapes = shapes_of(owner, levels),
        .scratch = POOL_NEW(owner, backup_t, most_threads),
        .errands = POOL_NEW(owner, errand_t, errands),
        .errand_of = POOL_NEW(owner, uint32_t, levels->choices),
        .errand_to = POOL_NEW(owner, uint32_t, levels->states),
        .results = POOL_NEW(owner, double, errands * levels->states),
    };
    for (int thread = 0; thread < most_threads && !owner->failed; thread++) {
        out->scratch[thread] = backup_new(owner, table, &out->shapes);
    }
}

/* NONE unless the choice leads to one level for sure. */
static uint32_t sure_step(const mdp_t *levels, uint32_t choice) {
    move_t step = mdp_move(levels, choice);
    return step.count == 1 && step.probability[0] == 1 ? step.successor[0] : NONE;
}

/* Returns `count` if none of the first `count` errands does what this choice does. */
static uint32_t find_errand(batch_t *rows, uint32_t choice, uint32_t count) {
    const mdp_t *levels = &rows->table->mdp;
    uint32_t target = sure_step(levels, choice);
    if (target == NONE) {
        return count;
    }
    uint32_t *known = &rows->errand_to[target];
    if (*known >= count || sure_step(levels, rows->errands[*known].choice) != target) {
        *known = count;
    }
    return *known;
}

/* The first row to ask for an errand is its longest. */
static uint32_t list_errands(batch_t *rows) {
    const uint32_t *first_choice = rows->table->mdp.first_choice;
    uint32_t count = 0;
    for (uint32_t row = 0; row < rows->rows; row++) {
        uint32_t level = batch_head(rows, row)[0];
        for (uint32_t c = first_choice[level]; c < first_choice[level + 1]; c++) {
            rows->errand_of[c] = find_errand(rows, c, count);
            if (rows->errand_of[c] == count) {
                rows->errands[count++] = (errand_t){c, level};
            }
        }
    }
    return count;
}

static double *results_of(const batch_t *rows, uint32_t number) {
    return rows->results + (size_t)number * rows->table->mdp.states;
}

/* Returns the largest rise. */
static double store_row(const batch_t *rows, const uint32_t *head, double *restrict best) {
    const uint32_t *first_choice = &rows->table->mdp.first_choice[head[0]];
    size_t length = (size_t)head[0] + 1;
    fill_with_infinity(best, length);
    for (uint32_t c = first_choice[0]; c < first_choice[1]; c++) {
        const double *restrict result = results_of(rows, rows->errand_of[c]);
        for (size_t level = 0; level < length; level++) {
            best[level] = least(best[level], result[level]);
        }
    }
    double *row = lattice_row(rows->table, head), rise = 0;
    for (size_t level = 0; level < length; level++) {
        rise = best[level] > row[level] ? most(rise, best[level] - row[level]) : rise;
        row[level] = most(row[level], best[level]);
    }
    return rise;
}

double batch_back_up(batch_t *rows, int threads, size_t *work) {
    uint32_t errands = list_errands(rows);
    size_t done = 0;
    double rise = 0;
#pragma omp parallel num_threads(threads) if (threads > 1)
    {
        backup_t *scratch = &rows->scratch[omp_get_thread_num()];
#pragma omp for schedule(dynamic, 4) reduction(+ : done)
        for (uint32_t i = 0; i < errands; i++) {
            errand_t task = rows->errands[i];
            done += back_up_row(scratch, rows->heads, task.choice, task.top, results_of(rows, i));
        }
#pragma omp for schedule(static, 8) reduction(max : rise) nowait
        for (uint32_t row = 0; row < rows->rows; row++) {
            rise = most(rise, store_row(rows, batch_head(rows, row), scratch->lowest));
        }
    }
    *work = done;
    return rise;
}
