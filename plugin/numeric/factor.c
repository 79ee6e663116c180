/* Sparse LU, a row at a time, in the order that KLU chooses to keep the fill-in small. KLU's own
 * factorisation cannot be interrupted. These equations need no search for pivots: as in
 * block_eliminate(), each is the sum of what leaves its row, so nothing is subtracted. */
#include <klu.h>

#include "numeric/block.h"
#include "support/arithmetic.h"
#include "support/heap.h"

/* Each refinement of an LU solution gains many digits, unless the matrix is too ill-conditioned. */
enum { MAX_REFINEMENTS = 8 };

/* What ordering takes for each entry of the matrix. It is the one step that cannot poll. */
enum { ORDERING_WORK = 100, ORDERING_BYTES = 24 };
static const double SECONDS_PER_WORK = 1e-9;

/* Rows and columns are numbered in the order of elimination. */
typedef struct {
    pool_t memory;
    block_t *block;
    uint32_t *node, *rank; /* of each row, and the inverse */
    /* Row i holds multiples of earlier rows from first[i], and later columns from middle[i]. */
    size_t *first, *middle;
    size_t *noted_end;  /* of the later columns that can be new to another row; see prune() */
    uint32_t *noted_in; /* for each column, 1 + the last row that had it */
    VECTOR(uint32_t) column;
    VECTOR(double) entry;
    double *exit, *pivot;
    /* The row being reduced, and its columns before and after the diagonal. */
    double *row;
    heap_t earlier;
    VECTOR(uint32_t) later;
} factors_t;

static bool can_order(const block_t *block, size_t entries, bool is_last_resort) {
    budget_t *budget = block->budget;
    double seconds = (double)entries * ORDERING_WORK * SECONDS_PER_WORK;
    if (entries > INT32_MAX || entries * ORDERING_BYTES > block->room) {
        return false;
    }
    budget_poll(budget);
    if (budget->work_after_halt + entries * ORDERING_WORK <= WORK_AFTER_HALT) {
        return true;
    }
    bool ends_in_time = budget_seconds(budget) + seconds < budget->limits.seconds;
    if (!ends_in_time && is_last_resort) {
        budget_stop(budget, STOPPED_BY_TIME);
    }
    return ends_in_time && budget->work_after_halt == 0;
}

/* Leaves `node` NULL if the factors would cost too much. */
static mssp_status choose_order(factors_t *factors, double max_flops, mssp_error *err) {
    const block_t *block = factors->block;
    klu_common klu;
    klu_defaults(&klu);
    klu.btf = 0; /* the component is irreducible already */
    klu_symbolic *ordering =
        klu_analyze((int)block->size, (int *)block->first_edge, (int *)block->successor, &klu);
    if (!ordering) {
        return FAIL_MEMORY(err);
    }
    double entries = ordering->lnz + ordering->unz;
    double bytes =
        entries * (sizeof(uint32_t) + sizeof(double)) + 9.0 * sizeof(double) * block->size;
    if (ordering->est_flops <= max_flops && bytes <= (double)block->room &&
        VECTOR_RESERVE(&factors->memory, factors->column, (size_t)entries) &&
        VECTOR_RESERVE(&factors->memory, factors->entry, (size_t)entries)) {
        factors->node = pool_copy(&factors->memory, ordering->Q, block->size, sizeof(uint32_t));
    }
    klu_free_symbolic(&ordering, &klu);
    return factors->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static void note_column(factors_t *factors, uint32_t i, uint32_t column) {
    if (factors->noted_in[column] == i + 1) {
        return;
    }
    factors->noted_in[column] = i + 1;
    if (column < i) {
        heap_push(&factors->memory, &factors->earlier, column, column);
    } else if (column > i) {
        (void)VECTOR_PUSH(&factors->memory, factors->later, column);
    }
}

static void keep_entry(factors_t *factors, uint32_t column, double entry) {
    factors->row[column] = 0;
    if (VECTOR_PUSH(&factors->memory, factors->column, column)) {
        (void)VECTOR_PUSH(&factors->memory, factors->entry, entry);
    }
}

/* Eisenstat and Liu (1992): if rows k and i mention each other, row i takes over the columns of k
 * past i. Later rows find those through i, so they go to the end of row k, and are not noted. */
static void prune(factors_t *factors, uint32_t k, uint32_t i) {
    uint32_t *column = factors->column.at;
    double *entry = factors->entry.at;
    size_t kept = factors->middle[k];
    for (size_t e = kept; e < factors->noted_end[k]; e++) {
        if (column[e] <= i) {
            uint32_t other_column = column[kept];
            double other_entry = entry[kept];
            column[kept] = column[e];
            entry[kept++] = entry[e];
            column[e] = other_column;
            entry[e] = other_entry;
        }
    }
    factors->noted_end[k] = kept;
}

static void add_multiple(double *restrict row, double share, const uint32_t *restrict column,
                         const double *restrict entry, size_t count) {
#pragma GCC unroll 4
    for (size_t e = 0; e < count; e++) {
        row[column[e]] += share * entry[e];
    }
}

/* Replaces the move from row i to the earlier row k by where that leads. Returns the work. */
static size_t substitute(factors_t *factors, uint32_t i, uint32_t k) {
    double share = factors->row[k] / factors->pivot[k];
    size_t begin = factors->middle[k], count = factors->first[k + 1] - begin;
    bool is_mutual = false;
    keep_entry(factors, k, share);
    for (size_t e = begin; e < factors->noted_end[k]; e++) {
        note_column(factors, i, factors->column.at[e]);
        is_mutual |= factors->column.at[e] == i;
    }
    if (is_mutual) {
        prune(factors, k, i);
    }
    add_multiple(factors->row, share, factors->column.at + begin, factors->entry.at + begin, count);
    factors->exit[i] += share * factors->exit[k];
    return count + 32;
}

static size_t reduce_row(factors_t *factors, uint32_t i) {
    const block_t *block = factors->block;
    uint32_t node = factors->node[i];
    size_t work = 32;
    factors->exit[i] = narrow(block->exit[node]);
    for (uint32_t e = block->first_edge[node]; e < block->first_edge[node + 1]; e++) {
        factors->row[factors->rank[block->successor[e]]] = block->probability[e];
        note_column(factors, i, factors->rank[block->successor[e]]);
    }
    while (factors->earlier.count > 0 && !factors->memory.failed) {
        work += substitute(factors, i, heap_pop(&factors->earlier).item);
    }
    factors->middle[i] = factors->entry.count;
    factors->pivot[i] = factors->exit[i];
    for (size_t k = 0; k < factors->later.count; k++) {
        uint32_t column = factors->later.at[k];
        factors->pivot[i] += factors->row[column];
        keep_entry(factors, column, factors->row[column]);
    }
    factors->noted_end[i] = factors->first[i + 1] = factors->entry.count;
    factors->later.count = 0;
    factors->row[i] = 0;
    return work;
}

static double row_times(const factors_t *factors, size_t begin, size_t end, const double *vector) {
    double sum = 0;
    for (size_t e = begin; e < end; e++) {
        sum += factors->entry.at[e] * vector[factors->column.at[e]];
    }
    return sum;
}

/* Adds to x the solution for its residuals. */
static void correct(factors_t *factors, double *residuals) {
    block_t *block = factors->block;
    double *change = factors->row;
    block_residuals(block, residuals);
    for (uint32_t i = 0; i < block->size; i++) {
        change[i] = residuals[factors->node[i]] +
                    row_times(factors, factors->first[i], factors->middle[i], change);
    }
    for (uint32_t i = block->size; i-- > 0;) {
        change[i] += row_times(factors, factors->middle[i], factors->first[i + 1], change);
        change[i] /= factors->pivot[i];
        wide_t *x = &block->x[factors->node[i]];
        *x = wide_add_double(*x, isfinite(change[i]) ? change[i] : 0);
    }
}

/* Solves the transposed equations with the same factors, again without a subtraction. */
static void count_visits(factors_t *factors) {
    block_t *block = factors->block;
    double *visits = factors->row;
    for (uint32_t i = 0; i < block->size; i++) {
        size_t later = factors->middle[i];
        visits[i] = (visits[i] + narrow(block->cost[factors->node[i]])) / factors->pivot[i];
        add_multiple(visits, visits[i], factors->column.at + later, factors->entry.at + later,
                     factors->first[i + 1] - later);
    }
    for (uint32_t i = block->size; i-- > 0;) {
        size_t earlier = factors->first[i];
        add_multiple(visits, visits[i], factors->column.at + earlier, factors->entry.at + earlier,
                     factors->middle[i] - earlier);
        block->x[factors->node[i]] = widen(visits[i]);
    }
}

static void refine(factors_t *factors, double *residuals) {
    block_t *block = factors->block;
    for (int round = 0; round < MAX_REFINEMENTS && block_residual(block) > SMALL_RESIDUAL;
         round++) {
        correct(factors, residuals);
        if (block_must_stop(block, 2 * factors->entry.count)) {
            break;
        }
    }
}

static mssp_status factor_and_solve(factors_t *factors, mssp_error *err) {
    block_t *block = factors->block;
    pool_t *memory = &factors->memory;
    factors->rank = POOL_NEW(memory, uint32_t, block->size);
    factors->first = POOL_NEW(memory, size_t, (size_t)block->size + 1);
    factors->middle = POOL_NEW(memory, size_t, block->size);
    factors->noted_end = POOL_NEW(memory, size_t, block->size);
    factors->noted_in = POOL_NEW(memory, uint32_t, block->size);
    factors->exit = POOL_NEW(memory, double, block->size);
    factors->pivot = POOL_NEW(memory, double, block->size);
    factors->row = POOL_NEW(memory, double, block->size);
    double *residuals = POOL_NEW(memory, double, block->size);
    for (uint32_t i = 0; i < block->size && !memory->failed; i++) {
        factors->rank[factors->node[i]] = i;
    }
    /* A pivot that underflows is no failure: the residual reports it. */
    for (uint32_t i = 0; i < block->size && !memory->failed; i++) {
        if (block_must_stop(block, reduce_row(factors, i)) || !(factors->pivot[i] > 0)) {
            return memory->failed ? FAIL_MEMORY(err) : MSSP_OK;
        }
    }
    TRY(memory->failed ? FAIL_MEMORY(err) : MSSP_OK);
    if (block->counts_visits) {
        count_visits(factors);
    } else {
        refine(factors, residuals);
    }
    return MSSP_OK;
}

mssp_status block_factor(block_t *block, double max_flops, bool *was_tried, mssp_error *err) {
    *was_tried = false;
    if (!can_order(block, (size_t)block->first_edge[block->size] + block->size, isinf(max_flops))) {
        return MSSP_OK;
    }
    factors_t factors = {.block = block};
    RELEASE_ON_RETURN(factors.memory);
    TRY(choose_order(&factors, max_flops, err));
    if (factors.node) {
        *was_tried = true;
        TRY(factor_and_solve(&factors, err));
    }
    return MSSP_OK;
}
