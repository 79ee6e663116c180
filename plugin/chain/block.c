#include "chain/block.h"

#include <klu.h>

#include "support/numeric.h"

enum { SWEEPS_PER_CHECK = 16, MAX_SWEEPS = 500, MAX_REFINEMENTS = 8 };
static const double SMALL_RESIDUAL = 1e-14;

/* Grassmann, Taksar and Heyman (1985): a pivot is the sum of its row, not 1 minus the diagonal. */
static void eliminate_node(block *part, wide *matrix, wide *leave, uint32_t node) {
    const wide *pivot_row = matrix + (size_t)node * part->size;
    leave[node] = part->exit[node];
    for (uint32_t j = 0; j < node; j++) {
        leave[node] = wide_add(leave[node], pivot_row[j]);
    }
    for (uint32_t i = 0; i < node; i++) {
        wide *row = matrix + (size_t)i * part->size;
        if (wide_is_positive(row[node])) {
            wide share = wide_divide(row[node], leave[node]);
            for (uint32_t j = 0; j < node; j++) {
                row[j] = wide_add(row[j], wide_multiply(share, pivot_row[j]));
            }
            part->exit[i] = wide_add(part->exit[i], wide_multiply(share, part->exit[node]));
            part->cost[i] = wide_add(part->cost[i], wide_multiply(share, part->cost[node]));
        }
    }
}

mssp_status block_eliminate(pool *scratch, block *part, mssp_error *err) {
    size_t size = part->size;
    wide *matrix = POOL_NEW(scratch, wide, (size + 1) * size);
    if (!matrix) {
        return FAIL_MEMORY(err);
    }
    wide *leave = matrix + size * size;
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t e = part->first_edge[i]; e < part->first_edge[i + 1]; e++) {
            matrix[i * size + part->successor[e]] = widen(part->probability[e]);
        }
    }
    for (uint32_t node = part->size; node-- > 0;) {
        eliminate_node(part, matrix, leave, node);
    }
    for (uint32_t i = 0; i < size; i++) {
        wide sum = part->cost[i];
        for (uint32_t j = 0; j < i; j++) {
            sum = wide_add(sum, wide_multiply(matrix[i * size + j], part->x[j]));
        }
        part->x[i] = wide_divide(sum, leave[i]);
    }
    return MSSP_OK;
}

static double residual_at(const block *part, uint32_t i) {
    wide residual = wide_subtract(part->cost[i], wide_multiply(part->exit[i], part->x[i]));
    for (uint32_t e = part->first_edge[i]; e < part->first_edge[i + 1]; e++) {
        wide rise = wide_subtract(part->x[part->successor[e]], part->x[i]);
        residual = wide_add_weighted(residual, part->probability[e], rise);
    }
    return narrow(residual);
}

void block_residuals(const block *part, double *out) {
    for (uint32_t i = 0; i < part->size; i++) {
        out[i] = residual_at(part, i);
    }
}

bool block_is_solved(const block *part) {
    double largest = 0;
    for (uint32_t i = 0; i < part->size; i++) {
        largest = most(narrow(part->x[i]), largest);
    }
    return block_residual(part) <= most(SMALL_RESIDUAL, least(1e-3, 16 * WIDE_EPSILON * largest));
}

double block_residual(const block *part) {
    double worst = 0;
    for (uint32_t i = 0; i < part->size; i++) {
        double miss = fabs(residual_at(part, i)) + 4 * WIDE_EPSILON * fabs(narrow(part->x[i]));
        if (isnan(miss)) {
            return INFINITY;
        }
        worst = most(worst, miss);
    }
    return worst;
}

static double sweep(block *part) {
    double change = 0;
    for (uint32_t i = 0; i < part->size; i++) {
        wide sum = part->cost[i], leave = part->exit[i];
        for (uint32_t e = part->first_edge[i]; e < part->first_edge[i + 1]; e++) {
            sum = wide_add_weighted(sum, part->probability[e], part->x[part->successor[e]]);
            leave = wide_add_double(leave, part->probability[e]);
        }
        sum = wide_divide(sum, leave);
        change = most(change, fabs(narrow(wide_subtract(sum, part->x[i]))));
        part->x[i] = sum;
    }
    return change;
}

bool block_iterate(block *part) {
    double earlier = INFINITY;
    for (int done = 1; done <= MAX_SWEEPS; done++) {
        double change = sweep(part);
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
} matrix_rows;

static void fill_rows(const block *part, matrix_rows *rows) {
    int filled = 0;
    for (uint32_t i = 0; i < part->size; i++) {
        wide leave = part->exit[i];
        for (uint32_t e = part->first_edge[i]; e < part->first_edge[i + 1]; e++) {
            rows->column[filled] = (int)part->successor[e];
            rows->entry[filled++] = -part->probability[e];
            leave = wide_add_double(leave, part->probability[e]);
        }
        rows->column[filled] = (int)i;
        rows->entry[filled++] = narrow(leave);
        rows->first[i + 1] = filled;
    }
}

static void refine(block *part, klu_symbolic *ordering, klu_numeric *factors, klu_common *klu,
                   double *correction) {
    for (int round = 0; round < MAX_REFINEMENTS && block_residual(part) > SMALL_RESIDUAL; round++) {
        block_residuals(part, correction);
        klu_tsolve(ordering, factors, (int)part->size, 1, correction, klu);
        for (uint32_t i = 0; i < part->size; i++) {
            part->x[i] = wide_add_double(part->x[i], isfinite(correction[i]) ? correction[i] : 0);
        }
    }
}

mssp_status block_factor(pool *scratch, block *part, double max_flops, bool *was_tried,
                         mssp_error *err) {
    size_t entries = (size_t)part->first_edge[part->size] + part->size;
    if (entries > INT32_MAX) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "a linear system has over 2^31 entries");
    }
    matrix_rows rows = {POOL_NEW(scratch, int, (size_t)part->size + 1),
                        POOL_NEW(scratch, int, entries), POOL_NEW(scratch, double, entries)};
    double *correction = POOL_NEW(scratch, double, part->size);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    fill_rows(part, &rows);
    klu_common klu;
    klu_defaults(&klu);
    klu.btf = 0; /* the part is irreducible already */
    klu_symbolic *ordering = klu_analyze((int)part->size, rows.first, rows.column, &klu);
    *was_tried = ordering && ordering->est_flops <= max_flops;
    klu_numeric *factors =
        *was_tried ? klu_factor(rows.first, rows.column, rows.entry, ordering, &klu) : NULL;
    /* A matrix that rounds to a singular one is no failure: the residual reports it. */
    bool exhausted = klu.status == KLU_OUT_OF_MEMORY || klu.status == KLU_TOO_LARGE;
    if (factors) {
        refine(part, ordering, factors, &klu, correction);
    }
    klu_free_numeric(&factors, &klu);
    klu_free_symbolic(&ordering, &klu);
    return exhausted ? FAIL_MEMORY(err) : MSSP_OK;
}
