#include "solvers/coorhit/batch.h"

#include "support/threads.h"

static size_t most_tasks(const mdp_t *levels) {
    size_t count = 0;
    for (size_t low = 0; low < levels->states; low++) {
        size_t end = MIN(low + MAX_BATCH, levels->states);
        count = MAX(count, levels->first_choice[end] - levels->first_choice[low]);
    }
    return count;
}

void batch_open(batch_t *out, value_array_t *array, int most_threads) {
    pool_t *owner = &array->memory;
    const mdp_t *levels = &array->mdp;
    size_t tasks = most_tasks(levels);
    *out = (batch_t){
        .array = array,
        .heads = POOL_NEW(owner, uint32_t, (size_t)MAX_BATCH * array->slots),
        .shapes = shapes_of(owner, levels),
        .backups = POOL_NEW(owner, backup_t, most_threads),
        .tasks = POOL_NEW(owner, task_t, tasks),
        .task_of = POOL_NEW(owner, uint32_t, levels->choices),
        .task_to = POOL_NEW(owner, uint32_t, levels->states),
        .results = POOL_NEW(owner, double, tasks * levels->states),
    };
    for (int thread = 0; thread < most_threads && !owner->failed; thread++) {
        out->backups[thread] = backup_new(owner, array, &out->shapes);
    }
}

/* NONE unless the choice leads to one level for sure. */
static uint32_t sure_step(const mdp_t *levels, uint32_t choice) {
    move_t step = mdp_move(levels, choice);
    return step.count == 1 && step.probability[0] == 1 ? step.successor[0] : NONE;
}

/* Returns `count` if none of the first `count` tasks does what this choice does. */
static uint32_t find_task(batch_t *batch, uint32_t choice, uint32_t count) {
    const mdp_t *levels = &batch->array->mdp;
    uint32_t target = sure_step(levels, choice);
    if (target == NONE) {
        return count;
    }
    uint32_t *known = &batch->task_to[target];
    if (*known >= count || sure_step(levels, batch->tasks[*known].choice) != target) {
        *known = count;
    }
    return *known;
}

/* The first row to ask for a task is its longest. */
static uint32_t list_tasks(batch_t *batch) {
    const uint32_t *first_choice = batch->array->mdp.first_choice;
    uint32_t count = 0;
    for (uint32_t row = 0; row < batch->row_count; row++) {
        uint32_t level = batch_head(batch, row)[0];
        for (uint32_t c = first_choice[level]; c < first_choice[level + 1]; c++) {
            batch->task_of[c] = find_task(batch, c, count);
            if (batch->task_of[c] == count) {
                batch->tasks[count++] = (task_t){c, level};
            }
        }
    }
    return count;
}

static double *results_of(const batch_t *batch, uint32_t number) {
    return batch->results + (size_t)number * batch->array->mdp.states;
}

/* Returns the largest rise. */
static double store_row(const batch_t *batch, const uint32_t *head, double *restrict best) {
    const uint32_t *first_choice = &batch->array->mdp.first_choice[head[0]];
    size_t length = (size_t)head[0] + 1;
    fill_with_infinity(best, length);
    for (uint32_t c = first_choice[0]; c < first_choice[1]; c++) {
        const double *restrict result = results_of(batch, batch->task_of[c]);
        for (size_t level = 0; level < length; level++) {
            best[level] = MIN(best[level], result[level]);
        }
    }
    double *row = value_array_row(batch->array, head), rise = 0;
    for (size_t level = 0; level < length; level++) {
        rise = best[level] > row[level] ? MAX(rise, best[level] - row[level]) : rise;
        row[level] = MAX(row[level], best[level]);
    }
    return rise;
}

double batch_back_up(batch_t *batch, int threads, size_t *work) {
    uint32_t tasks = list_tasks(batch);
    size_t done = 0;
    double rise = 0;
#pragma omp parallel num_threads(threads) if (threads > 1)
    {
        backup_t *backup = &batch->backups[omp_get_thread_num()];
#pragma omp for schedule(dynamic, 4) reduction(+ : done)
        for (uint32_t i = 0; i < tasks; i++) {
            task_t task = batch->tasks[i];
            done += back_up_row(backup, batch->heads, task.choice, task.last_level,
                                results_of(batch, i));
        }
#pragma omp for schedule(static, 8) reduction(max : rise) nowait
        for (uint32_t row = 0; row < batch->row_count; row++) {
            rise = MAX(rise, store_row(batch, batch_head(batch, row), backup->lowest));
        }
    }
    *work = done;
    return rise;
}
