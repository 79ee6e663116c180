#include "numeric/block.h"

#include <klu.h>

#include "support/arithmetic.h"

/* Sweeps stop early if their rate of convergence, measured over enough of them to be steady, shows
 * that MAX_SWEEPS will not do. A direct method is then the better use of the time. */
enum { SWEEPS_PER_CHECK = 16, MAX_SWEEPS = 500 };

/* Each refinement of an LU solution gains many digits, unless the matrix is too ill-conditioned. */
enum { MAX_REFINEMENTS = 8 };

/* The residual bounds the relative error, and this is near what a double can show. */
static const double SMALL_RESIDUAL = 1e-14;

/* Grassmann, Taksar and Heyman (1985): a pivot is the sum of its row, not 1 minus the diagonal. */
static void eliminate_node(block_t *block, wide_t *matrix, wide_t *leave, uint32_t node) {
    const wide_t *pivot_row = matrix + (size_t)node * block->size;
    leave[node] = block->exit[node];
    for (uint32_t j = 0; j < node; j++) {
        leave[node] = wide_add(leave[node], pivot_row[j]);
    }
    for (uint32_t i = 0; i < node; i++) {
        wide_t *row = matrix + (size_t)i * block->size;
        if (wide_is_positive(row[node])) {
            wide_t share = wide_divide(row[node], leave[node]);
            for (uint32_t j = 0; j < node; j++) {
                row[j] = wide_add(row[j], wide_multiply(share, pivot_row[j]));
            }
            block->exit[i] = wide_add(block->exit[i], wide_multiply(share, block->exit[node]));
            block->cost[i] = wide_add(block->cost[i], wide_multiply(share, block->cost[node]));
        }
    }
}

mssp_status block_eliminate(pool_t *scratch, block_t *block, mssp_error *err) {
    size_t size = block->size;
    wide_t *matrix = POOL_NEW(scratch, wide_t, (size + 1) * size);
    if (!matrix) {
        return FAIL_MEMORY(err);
    }
    wide_t *leave = matrix + size * size;
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            matrix[i * size + block->successor[e]] = widen(block->probability[e]);
        }
    }
    for (uint32_t node = block->size; node-- > 0;) {
        eliminate_node(block, matrix, leave, node);
    }
    for (uint32_t i = 0; i < size; i++) {
        wide_t sum = block->cost[i];
        for (uint32_t j = 0; j < i; j++) {
            sum = wide_add(sum, wide_multiply(matrix[i * size + j], block->x[j]));
        }
        block->x[i] = wide_divide(sum, leave[i]);
    }
    return MSSP_OK;
}

static double residual_at(const block_t *block, uint32_t i) {
    wide_t residual = wide_subtract(block->cost[i], wide_multiply(block->exit[i], block->x[i]));
    for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
        wide_t rise = wide_subtract(block->x[block->successor[e]], block->x[i]);
        residual = wide_add_weighted(residual, block->probability[e], rise);
    }
    return narrow(residual);
}

void block_residuals(const block_t *block, double *out) {
    for (uint32_t i = 0; i < block->size; i++) {
        out[i] = residual_at(block, i);
    }
}

bool block_is_solved(const block_t *block) {
    double largest = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        largest = most(narrow(block->x[i]), largest);
    }
    return block_residual(block) <= most(SMALL_RESIDUAL, least(1e-3, 16 * WIDE_EPSILON * largest));
}

double block_residual(const block_t *block) {
    double worst = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        double miss = fabs(residual_at(block, i)) + 4 * WIDE_EPSILON * fabs(narrow(block->x[i]));
        if (isnan(miss)) {
            return INFINITY;
        }
        worst = most(worst, miss);
    }
    return worst;
}

static double sweep(block_t *block) {
    double change = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        wide_t sum = block->cost[i], leave = block->exit[i];
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            sum = wide_add_weighted(sum, block->probability[e], block->x[block->successor[e]]);
            leave = wide_add_double(leave, block->probability[e]);
        }
        sum = wide_divide(sum, leave);
        change = most(change, fabs(narrow(wide_subtract(sum, block->x[i]))));
        block->x[i] = sum;
    }
    return change;
}

bool block_iterate(block_t *block) {
    double earlier = INFINITY;
    for (int done = 1; done <= MAX_SWEEPS; done++) {
        double change = sweep(block);
        if (change <= SMALL_RESIDUAL) {
            return true;
        }
        if (done % SWEEPS_PER_CHECK == 0) {
            double checks_left = (double)(MAX_SWEEPS - done) / SWEEPS_PER_CHECK;
            bool past_start = done > 4 * SWEEPS_PER_CHECK;
            if (past_start && change * pow(change / earlier, checks_left) > SMALL_RESIDUAL) {
                return false;
            }
            earlier = change;
        }
    }
    return false;
}

/* KLU wants columns. It is given rows, and asked to solve the transposed system. */
typedef struct {
    int *first, *column;
    double *entry;
} matrix_rows_t;

static void fill_rows(const block_t *block, matrix_rows_t *rows) {
    int filled = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        wide_t leave = block->exit[i];
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            rows->column[filled] = (int)block->successor[e];
            rows->entry[filled++] = -block->probability[e];
            leave = wide_add_double(leave, block->probability[e]);
        }
        rows->column[filled] = (int)i;
        rows->entry[filled++] = narrow(leave);
        rows->first[i + 1] = filled;
    }
}

static void refine(block_t *block, klu_symbolic *ordering, klu_numeric *factors, klu_common *klu,
                   double *correction) {
    for (int round = 0; round < MAX_REFINEMENTS && block_residual(block) > SMALL_RESIDUAL;
         round++) {
        block_residuals(block, correction);
        klu_tsolve(ordering, factors, (int)block->size, 1, correction, klu);
        for (uint32_t i = 0; i < block->size; i++) {
            block->x[i] = wide_add_double(block->x[i], isfinite(correction[i]) ? correction[i] : 0);
        }
    }
}

mssp_status block_factor(pool_t *scratch, block_t *block, double max_flops, bool *was_tried,
                         mssp_error *err) {
    size_t entries = (size_t)block->first_edge[block->size] + block->size;
    if (entries > INT32_MAX) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "a linear system has over 2^31 entries");
    }
    matrix_rows_t rows = {POOL_NEW(scratch, int, (size_t)block->size + 1),
                          POOL_NEW(scratch, int, entries), POOL_NEW(scratch, double, entries)};
    double *correction = POOL_NEW(scratch, double, block->size);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    fill_rows(block, &rows);
    klu_common klu;
    klu_defaults(&klu);
    klu.btf = 0; /* the component is irreducible already */
    klu_symbolic *ordering = klu_analyze((int)block->size, rows.first, rows.column, &klu);
    *was_tried = ordering && ordering->est_flops <= max_flops;
    klu_numeric *factors =
        *was_tried ? klu_factor(rows.first, rows.column, rows.entry, ordering, &klu) : NULL;
    /* A matrix that rounds to a singular one is no failure: the residual reports it. */
    bool exhausted = klu.status == KLU_OUT_OF_MEMORY || klu.status == KLU_TOO_LARGE;
    if (factors) {
        refine(block, ordering, factors, &klu, correction);
    }
    klu_free_numeric(&factors, &klu);
    klu_free_symbolic(&ordering, &klu);
    return exhausted ? FAIL_MEMORY(err) : MSSP_OK;
}
