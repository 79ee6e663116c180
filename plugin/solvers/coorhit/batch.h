/* A batch: rows of a value array that differ only in the first level of their heads. They are
 * backed up in parallel and stored afterwards, which makes the result independent of the
 * threads. */
#ifndef MSSP_SOLVERS_COORHIT_BATCH_H
#define MSSP_SOLVERS_COORHIT_BATCH_H

#include "solvers/coorhit/backup.h"

/* Enough rows to keep the threads busy, and few enough for their results to stay in the cache. */
enum { MAX_BATCH = 256 };

/* One call of back_up_row(): a choice of the heads' first agent, and the highest level that it
 * is wanted for. Choices that surely lead to the same level give the same values, and share a
 * task. */
typedef struct {
    uint32_t choice, last_level;
} task_t;

typedef struct {
    const value_array_t *array;
    uint32_t row_count;
    uint32_t *heads; /* of the rows, with descending first levels */

    choice_shapes_t shapes;
    backup_t *backups; /* one for each thread */
    task_t *tasks;
    uint32_t *task_of; /* for each choice */
    uint32_t *task_to; /* for each level: that of the sure steps to it, if it is still current */
    double *results;   /* for each task and level */
} batch_t;

/* Allocates from the value array's pool: check that afterwards. `out` must not move. */
void batch_open(batch_t *out, value_array_t *array, int most_threads);

static inline const uint32_t *batch_head(const batch_t *batch, uint32_t row) {
    return batch->heads + (size_t)row * (batch->array->slots - 1);
}

/* Returns the largest rise, and sets *work. */
double batch_back_up(batch_t *batch, int threads, size_t *work);

#endif
