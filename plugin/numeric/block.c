#include "numeric/block.h"

#include "support/arithmetic.h"

/* Sweeps stop early if their rate of convergence, measured over enough of them to be steady, shows
 * that MAX_SWEEPS will not do. A direct method is then the better use of the time. */
enum { SWEEPS_PER_CHECK = 16, MAX_SWEEPS = 500 };

/* Grassmann, Taksar and Heyman (1985): a pivot is the sum of its row, not 1 minus the diagonal.
 * Returns the number of operations. */
static size_t eliminate_node(block_t *block, wide_t *matrix, wide_t *leave, uint32_t node) {
    const wide_t *pivot_row = matrix + (size_t)node * block->size;
    size_t operations = node;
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
            operations += node;
        }
    }
    return operations;
}

mssp_status block_eliminate(pool_t *scratch, block_t *block, bool *is_done, mssp_error *err) {
    size_t size = block->size;
    wide_t *matrix = POOL_NEW(scratch, wide_t, (size + 1) * size);
    block_t reduced = *block;
    reduced.exit = pool_copy(scratch, block->exit, size, sizeof *block->exit);
    reduced.cost = pool_copy(scratch, block->cost, size, sizeof *block->cost);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    wide_t *leave = matrix + size * size;
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            matrix[i * size + block->successor[e]] = widen(block->probability[e]);
        }
    }
    *is_done = false;
    for (uint32_t node = block->size; node-- > 0;) {
        if (block_must_stop(block, WIDE_WORK * eliminate_node(&reduced, matrix, leave, node))) {
            return MSSP_OK;
        }
    }
    for (uint32_t i = 0; i < size; i++) {
        wide_t sum = reduced.cost[i];
        for (uint32_t j = 0; j < i; j++) {
            sum = wide_add(sum, wide_multiply(matrix[i * size + j], block->x[j]));
        }
        block->x[i] = wide_divide(sum, leave[i]);
    }
    *is_done = true;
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
    budget_spend(block->budget, WIDE_WORK * block_pass_work(block));
    for (uint32_t i = 0; i < block->size; i++) {
        out[i] = residual_at(block, i);
    }
}

bool block_is_solved(const block_t *block) {
    double largest = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        largest = MAX(narrow(block->x[i]), largest);
    }
    return block_residual(block) <= MAX(SMALL_RESIDUAL, MIN(1e-3, 16 * WIDE_EPSILON * largest));
}

double block_residual(const block_t *block) {
    double worst = 0;
    budget_spend(block->budget, WIDE_WORK * block_pass_work(block));
    for (uint32_t i = 0; i < block->size; i++) {
        double miss = fabs(residual_at(block, i)) + 4 * WIDE_EPSILON * fabs(narrow(block->x[i]));
        if (isnan(miss)) {
            return INFINITY;
        }
        worst = MAX(worst, miss);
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
        change = MAX(change, fabs(narrow(wide_subtract(sum, block->x[i]))));
        block->x[i] = sum;
    }
    return change;
}

bool block_iterate(block_t *block) {
    double earlier = INFINITY;
    for (int done = 1;
         done <= MAX_SWEEPS && !block_must_stop(block, WIDE_WORK * block_pass_work(block));
         done++) {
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
