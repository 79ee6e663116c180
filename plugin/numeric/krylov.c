/* Restarted generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), preconditioned by
 * a Gauss-Seidel sweep. It suits a part that mixes fast but is rarely left, where sweeps crawl and
 * LU fills in. Such a part's one slow mode is near the constant vector, so each round starts with
 * that, and with the values so far. */
#include <string.h>

#include "numeric/block.h"
#include "support/arithmetic.h"

enum {
    FEWEST_DIRECTIONS = 12,
    MOST_DIRECTIONS = 32,
    AFFORDABLE_ENTRIES = 1 << 23,
    MAX_STRIKES = 3
};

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

static double *next_direction(const basis_t *known) {
    return known->directions + (size_t)known->count * known->block->size;
}

/* Moves x along the next direction, unless that is lost in the rounding of the earlier ones. */
static void descend(basis_t *known) {
    size_t size = known->block->size;
    double *direction = next_direction(known), *image = known->images + known->count * size;
    apply(known->block, direction, image);
    double whole = sqrt(dot(image, image, size));
    for (size_t k = 0; k < known->count; k++) {
        double share = dot(image, known->images + k * size, size);
        add_scaled(image, -share, known->images + k * size, size);
        add_scaled(direction, -share, known->directions + k * size, size);
    }
    double length = sqrt(dot(image, image, size));
    if (!(length > 1e-10 * whole && isfinite(whole / length / length))) {
        return;
    }
    double step = dot(image, known->residual, size) / length;
    for (size_t i = 0; i < size; i++) {
        image[i] /= length;
        direction[i] /= length;
        known->residual[i] -= step * image[i];
        known->block->x[i] = wide_add_weighted(known->block->x[i], step, widen(direction[i]));
    }
    known->count++;
}

static void run_round(basis_t *known) {
    const block_t *block = known->block;
    known->count = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        next_direction(known)[i] = 1;
    }
    descend(known);
    for (uint32_t i = 0; i < block->size; i++) {
        next_direction(known)[i] = narrow(block->x[i]);
    }
    descend(known);
    for (uint32_t tried = 2; tried < known->capacity; tried++) {
        precondition(block, known->residual, next_direction(known));
        descend(known);
    }
}

mssp_status block_accelerate(pool_t *scratch, block_t *block, double worthwhile_gain,
                             mssp_error *err) {
    size_t capacity =
        more(fewer(AFFORDABLE_ENTRIES / block->size, MOST_DIRECTIONS), FEWEST_DIRECTIONS);
    basis_t known = {.block = block,
                     .capacity = (uint32_t)capacity,
                     .directions = POOL_NEW(scratch, double, capacity * block->size),
                     .images = POOL_NEW(scratch, double, capacity * block->size),
                     .residual = POOL_NEW(scratch, double, block->size)};
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    double best = INFINITY;
    for (int strikes = 0; !block_is_solved(block);) {
        block_residuals(block, known.residual);
        double length = sqrt(dot(known.residual, known.residual, block->size));
        if (length * worthwhile_gain < best) {
            best = length;
            strikes = 0;
        } else if (++strikes == MAX_STRIKES) {
            break;
        }
        run_round(&known);
    }
    pool_drop(scratch, known.directions);
    pool_drop(scratch, known.images);
    return MSSP_OK;
}
