/* Restarted generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), preconditioned by
 * a Gauss-Seidel sweep. It suits a component that mixes fast but is rarely left, where sweeps
 * converge slowly and LU fills in. Such a component's one slow mode is near the constant vector, so
 * each round starts with that, and with the values so far. */
#include <string.h>

#include "numeric/block.h"
#include "support/arithmetic.h"

/* More directions converge in fewer rounds, but each is two vectors to keep and to orthogonalise
 * against. There are as many as fit in 64 MB for each kind, within these limits. Only the
 * memory limit makes them fewer still. */
enum { FEWEST_DIRECTIONS = 12, MOST_DIRECTIONS = 32, AFFORDABLE_ENTRIES = 1 << 23 };
enum { FEWEST_USEFUL_DIRECTIONS = 4 };

/* The residual falls unevenly, so the method gives up only after several rounds without the gain.
 */
enum { MAX_SLOW_ROUNDS = 3 };

typedef struct {
    block_t *block;
    uint32_t capacity, count;
    double *directions, *images; /* the images are orthonormal */
    double *residual;
} basis_t;

static double dot(const double *a, const double *b, size_t size) {
    enum { LANES = 4 }; /* so that no addition waits for the last */
    double sum[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= size; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sum[lane] += a[i + lane] * b[i + lane];
        }
    }
    for (; i < size; i++) {
        sum[0] += a[i] * b[i];
    }
    return sum[0] + sum[1] + sum[2] + sum[3];
}

static void add_scaled(double *restrict to, double factor, const double *restrict from,
                       size_t size) {
    for (size_t i = 0; i < size; i++) {
        to[i] += factor * from[i];
    }
}

static void apply(const block_t *block, const double *direction, double *image) {
    for (uint32_t i = 0; i < block->size; i++) {
        image[i] = narrow(block->exit[i]) * direction[i];
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            image[i] += block->probability[e] * (direction[i] - direction[block->successor[e]]);
        }
    }
}

static void precondition(const block_t *block, const double *residual, double *direction) {
    memset(direction, 0, block->size * sizeof *direction);
    for (uint32_t i = 0; i < block->size; i++) {
        double sum = residual[i], leave = narrow(block->exit[i]);
        for (uint32_t e = block->first_edge[i]; e < block->first_edge[i + 1]; e++) {
            sum += block->probability[e] * direction[block->successor[e]];
            leave += block->probability[e];
        }
        direction[i] = sum / leave;
    }
}

static double *next_direction(const basis_t *basis) {
    return basis->directions + (size_t)basis->count * basis->block->size;
}

/* Moves x along the next direction, unless that is lost in the rounding of the earlier ones. */
static void descend(basis_t *basis) {
    size_t size = basis->block->size;
    double *direction = next_direction(basis), *image = basis->images + basis->count * size;
    apply(basis->block, direction, image);
    double full_length = sqrt(dot(image, image, size));
    for (size_t k = 0; k < basis->count; k++) {
        double share = dot(image, basis->images + k * size, size);
        add_scaled(image, -share, basis->images + k * size, size);
        add_scaled(direction, -share, basis->directions + k * size, size);
    }
    double length = sqrt(dot(image, image, size));
    if (!(length > 1e-10 * full_length && isfinite(full_length / length / length))) {
        return;
    }
    double step = dot(image, basis->residual, size) / length;
    for (size_t i = 0; i < size; i++) {
        image[i] /= length;
        direction[i] /= length;
        basis->residual[i] -= step * image[i];
        basis->block->x[i] = wide_add_weighted(basis->block->x[i], step, widen(direction[i]));
    }
    basis->count++;
}

static void run_round(basis_t *basis) {
    const block_t *block = basis->block;
    basis->count = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        next_direction(basis)[i] = 1;
    }
    descend(basis);
    for (uint32_t i = 0; i < block->size; i++) {
        next_direction(basis)[i] = narrow(block->x[i]);
    }
    descend(basis);
    for (uint32_t tried = 2; tried < basis->capacity; tried++) {
        size_t work = 2 * block_pass_work(block) + (3 * (size_t)basis->count + 8) * block->size;
        if (block_must_stop(block, work)) {
            return;
        }
        precondition(block, basis->residual, next_direction(basis));
        descend(basis);
    }
}

mssp_status block_krylov(pool_t *scratch, block_t *block, double worthwhile_gain, mssp_error *err) {
    size_t capacity =
        MAX(MIN(AFFORDABLE_ENTRIES / block->size, MOST_DIRECTIONS), FEWEST_DIRECTIONS);
    capacity = MIN(capacity, block->room / ((2 * sizeof(double) + 1) * block->size));
    if (capacity < FEWEST_USEFUL_DIRECTIONS || block_must_stop(block, 0)) {
        return MSSP_OK;
    }
    basis_t basis = {.block = block,
                     .capacity = (uint32_t)capacity,
                     .directions = POOL_NEW(scratch, double, capacity * block->size),
                     .images = POOL_NEW(scratch, double, capacity * block->size),
                     .residual = POOL_NEW(scratch, double, block->size)};
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    double best = INFINITY;
    for (int slow_rounds = 0; !block_must_stop(block, 0) && !block_is_solved(block);) {
        block_residuals(block, basis.residual);
        double length = sqrt(dot(basis.residual, basis.residual, block->size));
        if (length * worthwhile_gain < best) {
            best = length;
            slow_rounds = 0;
        } else if (++slow_rounds == MAX_SLOW_ROUNDS) {
            break;
        }
        run_round(&basis);
    }
    pool_drop(scratch, basis.directions);
    pool_drop(scratch, basis.images);
    return MSSP_OK;
}
