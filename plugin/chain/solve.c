/* Solves a chain one strongly connected part at a time, last part first.
 *
 * Every step costs at least 1, so if no equation is missed by more than r, the misses add up to at
 * most r times the value: that is the error reported. */
#include "chain/block.h"
#include "chain/chain.h"
#include "graph/components.h"

/* Elimination is the most accurate, and sweeps avoid the fill-in that LU suffers on products. */
enum { MAX_ELIMINATED = 48, MAX_ELIMINATED_IF_STIFF = 600, MAX_FACTORED_AT_ONCE = 500 };
enum { MAX_FORECAST_AT_ONCE = 100000 };
static const double STIFF_RESIDUAL = 1e-11;

/* What each attempt allows LU, and asks of the Krylov method. */
static const double QUICK_NODE_FLOPS = 3e4, QUICK_GAIN = 1e6;
static const double OPTIONAL_FLOPS = 1e11, OPTIONAL_GAIN = 30;
static const double PATIENT_NODE_FLOPS = 1e6, PATIENT_GAIN = 1.5;

/* Infinity means that a run may never end, so a value that overflowed must not pass for it. It
 * becomes a large one of which nothing is known. */
static wide keep_finite(wide value, double *error) {
    if (wide_is_finite(value)) {
        return value;
    }
    *error = INFINITY;
    return widen(1e300);
}

static wide solve_single(const chain *process, uint32_t node, const wide *values, double *error) {
    wide sum = widen(process->cost.at[node]), leave = widen(process->exit.at[node]);
    bool endless = isinf(process->cost.at[node]);
    for (uint32_t e = process->first_edge.at[node];
         e < process->first_edge.at[node + 1] && !endless; e++) {
        uint32_t next = process->successor.at[e];
        if (next != node) {
            endless = !wide_is_finite(values[next]);
            sum = wide_add_weighted(sum, process->probability.at[e],
                                    endless ? widen(0) : values[next]);
            leave = wide_add_double(leave, process->probability.at[e]);
        }
    }
    return endless || !wide_is_positive(leave) ? widen(INFINITY)
                                               : keep_finite(wide_divide(sum, leave), error);
}

typedef struct {
    const chain *process;
    const components *parts;
    wide *values;
    uint32_t begin;
    uint32_t *edge_to; /* the last edge of the block that led to each member */
} source;

static void add_equation(block *part, const source *from, uint32_t i) {
    const chain *process = from->process;
    uint32_t node = from->parts->members[from->begin + i];
    uint32_t filled = part->first_edge[i];
    part->cost[i] = widen(process->cost.at[node]);
    part->exit[i] = widen(process->exit.at[node]);
    for (uint32_t e = process->first_edge.at[node]; e < process->first_edge.at[node + 1]; e++) {
        uint32_t next = process->successor.at[e];
        double probability = process->probability.at[e];
        if (from->parts->position[next] < from->begin) {
            wide value = from->values[next];
            part->cost[i] = wide_is_finite(value)
                                ? wide_add_weighted(part->cost[i], probability, value)
                                : value;
            part->exit[i] = wide_add_double(part->exit[i], probability);
        } else if (next != node) {
            uint32_t j = from->parts->position[next] - from->begin;
            uint32_t *edge = &from->edge_to[j];
            if (*edge < part->first_edge[i] || *edge >= filled || part->successor[*edge] != j) {
                *edge = filled++;
                part->successor[*edge] = j;
            }
            part->probability[*edge] += probability;
        }
    }
    part->first_edge[i + 1] = filled;
}

static mssp_status extract_block(pool *scratch, source *from, block *part, mssp_error *err) {
    size_t edges = 0;
    for (uint32_t i = 0; i < part->size; i++) {
        const uint32_t *first =
            &from->process->first_edge.at[from->parts->members[from->begin + i]];
        edges += first[1] - first[0];
    }
    part->first_edge = POOL_NEW(scratch, uint32_t, (size_t)part->size + 1);
    part->successor = POOL_NEW(scratch, uint32_t, edges);
    part->probability = POOL_NEW(scratch, double, edges);
    part->exit = POOL_NEW(scratch, wide, part->size);
    part->cost = POOL_NEW(scratch, wide, part->size);
    part->x = POOL_NEW(scratch, wide, part->size);
    from->edge_to = POOL_NEW(scratch, uint32_t, part->size);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < part->size; i++) {
        add_equation(part, from, i);
    }
    return MSSP_OK;
}

static bool is_endless(const block *part) {
    bool has_exit = false;
    for (uint32_t i = 0; i < part->size; i++) {
        if (!wide_is_finite(part->cost[i])) {
            return true;
        }
        has_exit |= wide_is_positive(part->exit[i]);
    }
    return !has_exit;
}

/* LU if its fill-in costs at most `max_flops`, and otherwise the Krylov method. */
static mssp_status attempt(pool *scratch, block *part, double max_flops, double gain, bool *is_done,
                           mssp_error *err) {
    if (max_flops > 0) {
        TRY(block_factor(scratch, part, max_flops, is_done, err));
    }
    if (!*is_done) {
        TRY(block_accelerate(scratch, part, gain, err));
        *is_done = block_is_solved(part) || block_residual(part) < STIFF_RESIDUAL;
    }
    return MSSP_OK;
}

/* LU cannot be interrupted, so it is allowed about what the Krylov method would cost at each stage,
 * and more only as the last resort. On a huge part, even its forecast is dear. */
static mssp_status solve_large(pool *scratch, block *part, bool is_optional, mssp_error *err) {
    if (part->size > MAX_FACTORED_AT_ONCE && block_iterate(part)) {
        return MSSP_OK;
    }
    bool is_done = false;
    double quick_flops = part->size <= MAX_FORECAST_AT_ONCE ? QUICK_NODE_FLOPS * part->size : 0;
    TRY(attempt(scratch, part, quick_flops, QUICK_GAIN, &is_done, err));
    if (is_done) {
        return MSSP_OK;
    }
    if (is_optional) {
        return attempt(scratch, part, OPTIONAL_FLOPS, OPTIONAL_GAIN, &is_done, err);
    }
    TRY(attempt(scratch, part, PATIENT_NODE_FLOPS * part->size, PATIENT_GAIN, &is_done, err));
    return is_done ? MSSP_OK : block_factor(scratch, part, INFINITY, &is_done, err);
}

static mssp_status solve_block(pool *scratch, block *part, bool is_optional, double *error,
                               mssp_error *err) {
    if (part->size > MAX_ELIMINATED) {
        TRY(solve_large(scratch, part, is_optional, err));
        double residual = block_residual(part);
        if (residual < STIFF_RESIDUAL || part->size > MAX_ELIMINATED_IF_STIFF) {
            *error = most(*error, residual);
            return MSSP_OK;
        }
    }
    return block_eliminate(scratch, part, err);
}

static mssp_status solve_part(pool *scratch, source *from, uint32_t size, double *error,
                              mssp_error *err) {
    block part = {.size = size};
    TRY(extract_block(scratch, from, &part, err));
    bool endless = is_endless(&part);
    if (!endless) {
        TRY(solve_block(scratch, &part, from->process->is_optional, error, err));
    }
    for (uint32_t i = 0; i < size; i++) {
        from->values[from->parts->members[from->begin + i]] =
            endless ? widen(INFINITY) : keep_finite(part.x[i], error);
    }
    return MSSP_OK;
}

mssp_status chain_solve(const chain *process, wide *values, double *error, mssp_error *err) {
    if (process->memory.failed) {
        return FAIL_MEMORY(err);
    }
    pool memory = {0};
    components parts;
    mssp_status status = find_components(&memory, chain_nodes(process), process->first_edge.at,
                                         process->successor.at, &parts, err);
    *error = 0;
    for (uint32_t p = 0; status == MSSP_OK && p < parts.count; p++) {
        uint32_t begin = parts.first[p], size = parts.first[p + 1] - begin;
        if (size == 1) {
            values[parts.members[begin]] =
                solve_single(process, parts.members[begin], values, error);
            continue;
        }
        pool scratch = {0};
        source from = {process, &parts, values, begin, NULL};
        status = solve_part(&scratch, &from, size, error, err);
        pool_release(&scratch);
    }
    pool_release(&memory);
    return status;
}
