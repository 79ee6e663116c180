#include "numeric/exact_chain.h"

#include "numeric/exact_elimination.h"
#include "support/rational.h"

static void drop_terms(equations_t *system, equation_t *equation) {
    for (uint32_t i = 0; i < equation->count; i++) {
        mpq_clear(equation->terms[i].probability);
    }
    pool_drop(&system->memory, equation->terms);
    system->terms -= equation->count;
}

void equations_free(equations_t *system) {
    for (size_t i = 0; i < system->nodes.count; i++) {
        drop_terms(system, &system->nodes.at[i]);
        mpq_clear(system->nodes.at[i].value);
    }
    for (size_t i = 0; i < system->pending.count; i++) {
        mpq_clear(system->pending.at[i].probability);
    }
    pool_release(&system->memory);
}

void equations_account(equations_t *system, const mpq_t number) {
    size_t bytes = rational_bytes(number);
    system->bytes += bytes;
    budget_spend(system->budget, 8 * bytes);
    if (system->bytes + system->memory.bytes > system->budget->memory / 3 * 2) {
        budget_stop(system->budget, STOPPED_BY_MEMORY);
    }
}

static equation_t *node_at(equations_t *system, uint32_t node) {
    while (system->nodes.count <= node) {
        if (!VECTOR_PUSH(&system->memory, system->nodes, (equation_t){0})) {
            return NULL;
        }
        mpq_init(system->nodes.at[system->nodes.count - 1].value);
    }
    return &system->nodes.at[node];
}

void equations_add(equations_t *system, uint32_t node, const mpq_t probability) {
    equation_t *target = node_at(system, node);
    if (target && target->place < system->pending_count &&
        system->pending.at[target->place].node == node) {
        mpq_ptr sum = system->pending.at[target->place].probability;
        mpq_add(sum, sum, probability);
        return;
    }
    if (system->pending_count == system->pending.count &&
        VECTOR_PUSH(&system->memory, system->pending, (term_t){0})) {
        mpq_init(system->pending.at[system->pending_count].probability);
    }
    if (target && !system->memory.failed) {
        target->place = system->pending_count++;
        system->pending.at[target->place].node = node;
        mpq_set(system->pending.at[target->place].probability, probability);
    }
}

void equations_commit(equations_t *system, uint32_t node, uint32_t cost) {
    equation_t *equation = node_at(system, node);
    term_t *terms = POOL_NEW(&system->memory, term_t, system->pending_count);
    if (!equation || !terms) {
        return;
    }
    drop_terms(system, equation);
    for (uint32_t i = 0; i < system->pending_count; i++) {
        terms[i].node = system->pending.at[i].node;
        mpq_init(terms[i].probability);
        mpq_set(terms[i].probability, system->pending.at[i].probability);
        equations_account(system, terms[i].probability);
    }
    equation->terms = terms;
    equation->cost = cost;
    equation->count = system->pending_count;
    equation->is_stale = true;
    system->terms += system->pending_count;
    system->pending_count = 0;
}

/* Solves one equation for its own node, which may have a self-loop. False if that is infinite. */
static bool solve_equation(const equations_t *system, uint32_t node, uint32_t cost,
                           const term_t *terms, uint32_t count, mpq_t out) {
    mpq_srcptr stay = NULL;
    for (uint32_t i = 0; i < count; i++) {
        stay = terms[i].node == node ? terms[i].probability : stay;
        if (terms[i].node == node ? mpq_cmp_ui(stay, 1, 1) == 0
                                  : system->nodes.at[terms[i].node].is_infinite) {
            return false;
        }
    }
    RATIONAL(part);
    mpq_set_ui(out, cost, 1);
    for (uint32_t i = 0; i < count; i++) {
        if (terms[i].node != node) {
            mpq_mul(part, terms[i].probability, system->nodes.at[terms[i].node].value);
            mpq_add(out, out, part);
        }
    }
    if (stay) {
        mpq_set_ui(part, 1, 1);
        mpq_sub(part, part, stay);
        mpq_div(out, out, part);
    }
    return true;
}

bool equations_try(const equations_t *system, uint32_t node, uint32_t cost, mpq_t out) {
    return solve_equation(system, node, cost, system->pending.at, system->pending_count, out);
}

/* Marks the part stale if anything that it depends on is. */
static bool spread_staleness(equations_t *system, const uint32_t *nodes, uint32_t size) {
    bool stale = false;
    for (uint32_t m = 0; m < size && !stale; m++) {
        const equation_t *equation = &system->nodes.at[nodes[m]];
        stale = equation->is_stale;
        for (uint32_t i = 0; i < equation->count; i++) {
            stale |= system->nodes.at[equation->terms[i].node].is_stale;
        }
    }
    for (uint32_t m = 0; m < size && stale; m++) {
        equation_t *equation = &system->nodes.at[nodes[m]];
        equation->is_stale = true;
        system->bytes -= mpq_sgn(equation->value) ? rational_bytes(equation->value) : 0;
        mpq_set_ui(equation->value, 0, 1);
    }
    return stale;
}

static mssp_status solve_parts(equations_t *system, const components_t *parts, mssp_error *err) {
    for (uint32_t p = 0; p < parts->count && !equations_halted(system); p++) {
        const uint32_t *nodes = parts->members + parts->first[p];
        uint32_t size = parts->first[p + 1] - parts->first[p];
        if (!spread_staleness(system, nodes, size)) {
            continue;
        }
        if (size > 1) {
            TRY(eliminate_part(system, parts, p, err));
            continue;
        }
        equation_t *equation = &system->nodes.at[*nodes];
        equation->is_infinite = !solve_equation(system, *nodes, equation->cost, equation->terms,
                                                equation->count, equation->value);
        equations_account(system, equation->value);
    }
    for (size_t node = 0; node < system->nodes.count; node++) {
        system->nodes.at[node].is_stale = false;
    }
    return MSSP_OK;
}

static mssp_status order_nodes(pool_t *scratch, const equations_t *system, components_t *parts,
                               mssp_error *err) {
    uint32_t *first_edge = POOL_NEW(scratch, uint32_t, system->nodes.count + 1);
    uint32_t *successor = POOL_NEW(scratch, uint32_t, system->terms);
    if (scratch->failed || system->memory.failed || system->terms >= NONE) {
        return FAIL_MEMORY(err);
    }
    for (size_t node = 0; node < system->nodes.count; node++) {
        const equation_t *equation = &system->nodes.at[node];
        for (uint32_t i = 0; i < equation->count; i++) {
            successor[first_edge[node] + i] = equation->terms[i].node;
        }
        first_edge[node + 1] = first_edge[node] + equation->count;
    }
    return find_components(scratch, (uint32_t)system->nodes.count, first_edge, successor, parts,
                           err);
}

mssp_status equations_solve(equations_t *system, mssp_error *err) {
    SCRATCH_POOL(scratch);
    components_t parts;
    TRY(order_nodes(&scratch, system, &parts, err));
    return solve_parts(system, &parts, err);
}
