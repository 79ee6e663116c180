/* Solves a chain one strongly connected component at a time, each after all that it can reach.
 *
 * Every step costs at least 1. So if no equation has a residual above r, the residuals along a run
 * add up to at most r times its cost, and r bounds the relative error. See docs/proofs.md. */
#include "numeric/block.h"
#include "numeric/chain.h"
#include "numeric/components.h"

/* Elimination is the most accurate method, but cubic. It takes small components, and larger ones
 * that are stiff: those on which the other methods leave a residual above STIFF_RESIDUAL. */
enum { MAX_ELIMINATED = 48, MAX_ELIMINATED_IF_STIFF = 600 };
static const double STIFF_RESIDUAL = 1e-11;

/* Above the first size, sweeps are tried before LU, whose factors fill in on products. Above the
 * second, even estimating the cost of LU is dear, and waits until the Krylov method has failed. */
enum { MAX_FACTORED_AT_ONCE = 500, MAX_ANALYSED_AT_ONCE = 100000 };

/* For each attempt in solve_large(): the operations that LU may take, for each node or in all, and
 * the factor by which the Krylov method must keep dividing the residual. The first attempt takes
 * only a quick success. The second is bounded for an optional chain, and patient for others. */
static const double QUICK_NODE_FLOPS = 3e4, QUICK_GAIN = 1e6;
static const double OPTIONAL_FLOPS = 1e11, OPTIONAL_GAIN = 30;
static const double PATIENT_NODE_FLOPS = 1e6, PATIENT_GAIN = 1.5;

/* Small systems are solved under any memory limit. */
enum { LEAST_ROOM = 8 << 20 };

/* Of finding and solving a component of one node. */
enum { SINGLE_WORK = 32 };

/* Infinity means that a run may never end, so a value that overflowed must not pass for it. It
 * becomes a large one of which nothing is known. */
static wide_t keep_finite(wide_t value, double *error) {
    if (wide_is_finite(value)) {
        return value;
    }
    *error = INFINITY;
    return widen(1e300);
}

static wide_t solve_single(const chain_t *chain, uint32_t node, const wide_t *values,
                           double *error) {
    wide_t sum = widen(chain->cost.at[node]), leave = widen(chain->exit.at[node]);
    bool is_infinite = isinf(chain->cost.at[node]);
    for (uint32_t e = chain->first_edge.at[node];
         e < chain->first_edge.at[node + 1] && !is_infinite; e++) {
        uint32_t next = chain->successor.at[e];
        if (next != node) {
            is_infinite = !wide_is_finite(values[next]);
            sum = wide_add_weighted(sum, chain->probability.at[e],
                                    is_infinite ? widen(0) : values[next]);
            leave = wide_add_double(leave, chain->probability.at[e]);
        }
    }
    return is_infinite || !wide_is_positive(leave) ? widen(INFINITY)
                                                   : keep_finite(wide_divide(sum, leave), error);
}

typedef struct {
    const chain_t *chain;
    const components_t *components;
    wide_t *values;
    budget_t *budget;
    size_t room;       /* bytes */
    uint32_t begin;    /* its first position among the members */
    uint32_t *edge_to; /* the last edge of the block that led to each member */
} component_t;

static void add_equation(block_t *block, const component_t *component, uint32_t i) {
    const chain_t *chain = component->chain;
    uint32_t node = component->components->members[component->begin + i];
    uint32_t filled = block->first_edge[i];
    block->cost[i] = widen(chain->cost.at[node]);
    block->exit[i] = widen(chain->exit.at[node]);
    for (uint32_t e = chain->first_edge.at[node]; e < chain->first_edge.at[node + 1]; e++) {
        uint32_t next = chain->successor.at[e];
        double probability = chain->probability.at[e];
        if (component->components->position[next] < component->begin) {
            wide_t value = component->values ? component->values[next] : widen(0);
            block->cost[i] = wide_is_finite(value)
                                 ? wide_add_weighted(block->cost[i], probability, value)
                                 : value;
            block->exit[i] = wide_add_double(block->exit[i], probability);
        } else if (next != node) {
            uint32_t j = component->components->position[next] - component->begin;
            uint32_t *edge = &component->edge_to[j];
            if (*edge < block->first_edge[i] || *edge >= filled || block->successor[*edge] != j) {
                *edge = filled++;
                block->successor[*edge] = j;
            }
            block->probability[*edge] += probability;
        }
    }
    block->first_edge[i + 1] = filled;
}

static mssp_status extract_block(pool_t *scratch, component_t *component, block_t *block,
                                 mssp_error *err) {
    size_t edges = 0;
    for (uint32_t i = 0; i < block->size; i++) {
        const uint32_t *first =
            &component->chain->first_edge.at[component->components->members[component->begin + i]];
        edges += first[1] - first[0];
    }
    block->first_edge = POOL_NEW(scratch, uint32_t, (size_t)block->size + 1);
    block->successor = POOL_NEW(scratch, uint32_t, edges);
    block->probability = POOL_NEW(scratch, double, edges);
    block->exit = POOL_NEW(scratch, wide_t, block->size);
    block->cost = POOL_NEW(scratch, wide_t, block->size);
    block->x = POOL_NEW(scratch, wide_t, block->size);
    component->edge_to = POOL_NEW(scratch, uint32_t, block->size);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < block->size; i++) {
        add_equation(block, component, i);
    }
    return MSSP_OK;
}

static bool has_infinite_cost(const block_t *block) {
    bool has_exit = false;
    for (uint32_t i = 0; i < block->size; i++) {
        if (!wide_is_finite(block->cost[i])) {
            return true;
        }
        has_exit |= wide_is_positive(block->exit[i]);
    }
    return !has_exit;
}

/* LU if its fill-in costs at most `max_flops`, and otherwise the Krylov method. */
static mssp_status attempt(pool_t *scratch, block_t *block, double max_flops, double gain,
                           bool *is_done, mssp_error *err) {
    if (max_flops > 0) {
        TRY(block_factor(block, max_flops, is_done, err));
    }
    if (!*is_done && !block_must_stop(block, 0)) {
        TRY(block_krylov(scratch, block, gain, err));
        *is_done = block_is_solved(block) || block_residual(block) < STIFF_RESIDUAL;
    }
    return MSSP_OK;
}

/* LU is allowed about what the Krylov method would cost at each stage, and more only as the last
 * resort. */
static mssp_status solve_large(pool_t *scratch, block_t *block, bool is_optional, mssp_error *err) {
    if (block->size > MAX_FACTORED_AT_ONCE && block_iterate(block)) {
        return MSSP_OK;
    }
    bool is_done = false;
    double quick_flops = block->size <= MAX_ANALYSED_AT_ONCE ? QUICK_NODE_FLOPS * block->size : 0;
    TRY(attempt(scratch, block, quick_flops, QUICK_GAIN, &is_done, err));
    if (is_done || block_must_stop(block, 0)) {
        return MSSP_OK;
    }
    if (is_optional) {
        return attempt(scratch, block, OPTIONAL_FLOPS, OPTIONAL_GAIN, &is_done, err);
    }
    TRY(attempt(scratch, block, PATIENT_NODE_FLOPS * block->size, PATIENT_GAIN, &is_done, err));
    TRY(is_done ? MSSP_OK : block_factor(block, INFINITY, &is_done, err));
    if (!is_done && block_residual(block) >= 0.5) {
        budget_stop(block->budget, STOPPED_BY_MEMORY);
    }
    return MSSP_OK;
}

/* A method that was cut short may leave values below 0, where no true one lies. */
static void drop_negative_values(block_t *block) {
    for (uint32_t i = 0; i < block->size; i++) {
        block->x[i] = narrow(block->x[i]) < 0 ? widen(0) : block->x[i];
    }
}

static mssp_status solve_block(pool_t *scratch, block_t *block, bool is_optional, double *error,
                               mssp_error *err) {
    bool is_large = block->size > MAX_ELIMINATED, is_eliminated = false;
    TRY(is_large ? solve_large(scratch, block, is_optional, err) : MSSP_OK);
    if (block->size <= MAX_ELIMINATED_IF_STIFF && !block_must_stop(block, 0) &&
        (!is_large || block_residual(block) >= STIFF_RESIDUAL)) {
        TRY(block_eliminate(scratch, block, &is_eliminated, err));
    }
    if (!is_eliminated) {
        drop_negative_values(block);
        /* Without a cost of 1 for each step, the residual of a small block proves nothing. */
        *error = MAX(*error, is_large ? block_residual(block) : INFINITY);
    }
    return MSSP_OK;
}

static bool has_cheap_node(const component_t *component, uint32_t size) {
    for (uint32_t i = 0; i < size; i++) {
        if (component->chain->cost.at[component->components->members[component->begin + i]] < 1) {
            return true;
        }
    }
    return false;
}

/* Multiplies by a power of two, which does not round. */
static void scale_all(wide_t *numbers, uint32_t count, int exponent) {
    for (uint32_t i = 0; i < count; i++) {
        numbers[i] = wide_multiply(numbers[i], widen(ldexp(1, exponent)));
    }
}

/* Where a step may cost less than 1, a residual r no longer bounds the relative error. A value is
 * then off by at most r times its expected steps within the block, which a second system gives. */
static mssp_status solve_cheap_block(pool_t *scratch, block_t *block, bool is_optional,
                                     double *error, mssp_error *err) {
    double dearest = 0, residual = 0, steps_error = 0, worst = 0;
    block_t steps = *block;
    steps.cost = POOL_NEW(scratch, wide_t, block->size);
    steps.x = POOL_NEW(scratch, wide_t, block->size);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < block->size; i++) {
        dearest = MAX(dearest, narrow(block->cost[i]));
        steps.cost[i] = widen(1);
    }
    if (dearest == 0) {
        return MSSP_OK;
    }
    int exponent = dearest < 1 ? ilogb(MAX(dearest, DBL_MIN)) : 0;
    scale_all(block->cost, block->size, -exponent);
    TRY(solve_block(scratch, block, is_optional, &residual, err));
    TRY(residual > 0 ? solve_block(scratch, &steps, is_optional, &steps_error, err) : MSSP_OK);
    for (uint32_t i = 0; i < block->size && residual > 0; i++) {
        double value = narrow(block->x[i]);
        worst = MAX(worst,
                    value > 0 ? residual * chain_upper(steps.x[i], steps_error) / value : INFINITY);
    }
    scale_all(block->x, block->size, exponent);
    *error += worst < 1 ? worst / (1 - worst) : INFINITY;
    return MSSP_OK;
}

static mssp_status solve_component(pool_t *scratch, component_t *component, uint32_t size,
                                   double *error, double *cheap_error, mssp_error *err) {
    block_t block = {.size = size,
                     .budget = component->budget,
                     .stops_at_once = component->chain->stops_at_once};
    TRY(extract_block(scratch, component, &block, err));
    block.room = component->room - MIN(component->room, scratch->bytes);
    budget_spend(block.budget, WIDE_WORK * block_pass_work(&block));
    bool is_infinite = has_infinite_cost(&block);
    if (!is_infinite && size > MAX_ELIMINATED && has_cheap_node(component, size)) {
        TRY(solve_cheap_block(scratch, &block, component->chain->is_optional, cheap_error, err));
    } else if (!is_infinite) {
        TRY(solve_block(scratch, &block, component->chain->is_optional, error, err));
    }
    for (uint32_t i = 0; i < size; i++) {
        component->values[component->components->members[component->begin + i]] =
            is_infinite ? widen(INFINITY) : keep_finite(block.x[i], error);
    }
    return MSSP_OK;
}

mssp_status chain_solve(const chain_t *chain, budget_t *budget, wide_t *values, double *error,
                        mssp_error *err) {
    if (chain->memory.failed) {
        return FAIL_MEMORY(err);
    }
    SCRATCH_POOL(memory);
    components_t components;
    TRY(find_components(&memory, chain_nodes(chain), chain->first_edge.at, chain->successor.at,
                        &components, err));
    double cheap_error = 0; /* such errors add up along a run */
    size_t held = chain->memory.bytes + memory.bytes + chain_nodes(chain) * sizeof *values;
    size_t room = MAX(budget->memory - MIN(budget->memory, held), LEAST_ROOM);
    *error = 0;
    for (uint32_t p = 0; p < components.count; p++) {
        uint32_t begin = components.first[p], size = components.first[p + 1] - begin;
        if (size == 1) {
            values[components.members[begin]] =
                solve_single(chain, components.members[begin], values, error);
            budget_spend(budget, SINGLE_WORK);
            continue;
        }
        SCRATCH_POOL(scratch);
        component_t component = {chain, &components, values, budget, room, begin, NULL};
        TRY(solve_component(&scratch, &component, size, error, &cheap_error, err));
    }
    *error += cheap_error > 0 ? cheap_error * (1 + *error) : 0; /* 0 times infinity is NaN */
    return MSSP_OK;
}

static mssp_status visit_component(pool_t *scratch, component_t *component, uint32_t size,
                                   double *mass, bool *is_trap, bool *is_done, mssp_error *err) {
    const chain_t *chain = component->chain;
    const uint32_t *members = component->components->members + component->begin;
    block_t block = {size, .budget = component->budget, .counts_visits = true,
                     .room = component->room};
    TRY(extract_block(scratch, component, &block, err));
    bool is_closed = has_infinite_cost(&block), was_tried = true;
    for (uint32_t i = 0; i < size; i++) {
        is_trap[members[i]] = is_closed;
        block.cost[i] = widen(mass[members[i]]);
        block.x[i] = size == 1 ? wide_divide(block.cost[i], block.exit[i]) : widen(NAN);
    }
    TRY(size > 1 && !is_closed ? block_factor(&block, INFINITY, &was_tried, err) : MSSP_OK);
    budget_stop(block.budget, was_tried ? RUNNING : STOPPED_BY_MEMORY);
    for (uint32_t i = 0; i < size && !is_closed; i++) {
        double visits = mass[members[i]] = narrow(block.x[i]);
        *is_done &= isfinite(visits) != 0;
        for (uint32_t e = chain->first_edge.at[members[i]];
             e < chain->first_edge.at[members[i] + 1]; e++) {
            if (component->components->position[chain->successor.at[e]] < component->begin) {
                mass[chain->successor.at[e]] += visits * chain->probability.at[e];
            }
        }
    }
    return MSSP_OK;
}

mssp_status chain_count_visits(const chain_t *chain, budget_t *budget, double *mass, bool *is_trap,
                               bool *is_done, mssp_error *err) {
    TRY(chain->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    SCRATCH_POOL(memory);
    components_t components = {0};
    TRY(find_components(&memory, chain_nodes(chain), chain->first_edge.at, chain->successor.at,
                        &components, err));
    *is_done = true;
    for (uint32_t p = components.count; *is_done && p-- > 0;) {
        component_t component = {
            chain, &components, NULL, budget, MAX(budget->memory, LEAST_ROOM), components.first[p],
            NULL};
        TRY(visit_component(&memory, &component, components.first[p + 1] - component.begin, mass,
                            is_trap, is_done, err));
    }
    return MSSP_OK;
}
