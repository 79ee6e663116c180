/* Rows of a lattice that differ only in the first level of their heads, backed up side by side and
 * stored afterwards, which makes the result independent of the threads. */
#ifndef MSSP_SOLVERS_COORHIT_BATCH_H
#define MSSP_SOLVERS_COORHIT_BATCH_H

#include "solvers/coorhit/backup.h"

enum { MAX_BATCH = 256 };

/* A choice of the heads' first agent, and the highest level that it is wanted for. Neighbouring
 * levels have sure steps to the same places, and those share an errand. */
typedef struct {
    uint32_t choice, top;
} errand_t;

typedef struct {
    const lattice_t *table;
    uint32_t rows;
    uint32_t *heads; /* of the rows, with descending first levels */

    choice_shapes_t shapes;
    backup_t *scratch; /* one for each thread */
    errand_t *errands;
    uint32_t *errand_of; /* for each choice */
    uint32_t *errand_to; /* for each level: that of the sure steps to it, if it is still current */
    double *results;     /* for each errand and level */
} batch_t;

/* Allocates from the lattice's pool: check that afterwards. `out` must not move. */
void batch_open(batch_t *out, lattice_t *table, int most_threads);

static inline const uint32_t *batch_head(const batch_t *rows, uint32_t row) {
    return rows->heads + (size_t)row * (rows->table->slots - 1);
}

/* Returns the largest rise, and sets *work. */
double batch_back_up(batch_t *rows, int threads, size_t *work);

#endif
