/* The equations of a strongly connected part depend on each other. Each in turn is rewritten to
 * mention only later nodes of the part, so the last becomes a constant, and the values follow
 * backwards. The nodes come in depth-first order, which keeps the rows of a long cycle short. */
#include "numeric/exact_elimination.h"

typedef struct {
    uint32_t count;
    uint32_t *column;
    mpq_ptr factor;
} reduced_row_t;

typedef struct {
    number_pool_t numbers;
    equations_t *system;
    const uint32_t *nodes, *position;
    uint32_t begin, size;
    mpq_ptr row; /* the row being reduced; the column `size` is its constant */
    mpq_ptr scratch;
    reduced_row_t *rows;
    size_t row_bytes; /* bytes counted against the system for the rows */
} elimination_t;

static bool is_running(const elimination_t *elimination) {
    return !elimination->numbers.memory.failed && !equations_halted(elimination->system);
}

static void count_operation(const elimination_t *elimination, mpq_srcptr result) {
    budget_spend(elimination->system->budget, 8 * rational_bytes(result));
}

/* False if the row leads to an infinite value. */
static bool load_row(elimination_t *elimination, uint32_t i) {
    const equation_t *row = &elimination->system->nodes.at[elimination->nodes[i]];
    mpq_set_ui(elimination->row + elimination->size, row->cost, 1);
    for (const term_t *next = row->terms; next < row->terms + row->count; next++) {
        const equation_t *target = &elimination->system->nodes.at[next->node];
        if (elimination->position[next->node] >= elimination->begin) {
            mpq_set(elimination->row + elimination->position[next->node] - elimination->begin,
                    next->probability);
        } else if (target->is_infinite) {
            return false;
        } else {
            mpq_mul(elimination->scratch, next->probability, target->value);
            mpq_add(elimination->row + elimination->size, elimination->row + elimination->size,
                    elimination->scratch);
        }
    }
    return true;
}

static void substitute(elimination_t *elimination, uint32_t j) {
    const reduced_row_t *row = &elimination->rows[j];
    for (uint32_t k = 0; k < row->count && is_running(elimination); k++) {
        mpq_mul(elimination->scratch, elimination->row + j, row->factor + k);
        mpq_add(elimination->row + row->column[k], elimination->row + row->column[k],
                elimination->scratch);
        count_operation(elimination, elimination->row + row->column[k]);
    }
    mpq_set_ui(elimination->row + j, 0, 1);
}

/* Divides the row by its chance of leaving node i, which `scratch` holds. */
static void keep_row(elimination_t *elimination, uint32_t i) {
    reduced_row_t *row = &elimination->rows[i];
    size_t count = 0;
    for (uint32_t j = i + 1; j <= elimination->size; j++) {
        count += mpq_sgn(elimination->row + j) != 0;
    }
    row->column = POOL_NEW(&elimination->numbers.memory, uint32_t, count);
    row->factor = new_rationals(&elimination->numbers, count);
    for (uint32_t j = i + 1; j <= elimination->size && is_running(elimination); j++) {
        if (mpq_sgn(elimination->row + j) != 0) {
            mpq_ptr factor = row->factor + row->count;
            row->column[row->count++] = j;
            mpq_div(factor, elimination->row + j, elimination->scratch);
            mpq_set_ui(elimination->row + j, 0, 1);
            equations_account(elimination->system, factor);
            count_operation(elimination, factor);
            elimination->row_bytes += rational_bytes(factor);
        }
    }
}

/* False if the part is never left, or leads to an infinite value. */
static bool reduce_rows(elimination_t *elimination) {
    for (uint32_t i = 0; i < elimination->size && is_running(elimination); i++) {
        if (!load_row(elimination, i)) {
            return false;
        }
        for (uint32_t j = 0; j < i && is_running(elimination); j++) {
            if (mpq_sgn(elimination->row + j) != 0) {
                substitute(elimination, j);
            }
        }
        mpq_set_ui(elimination->scratch, 1, 1);
        mpq_sub(elimination->scratch, elimination->scratch, elimination->row + i);
        mpq_set_ui(elimination->row + i, 0, 1);
        if (mpq_sgn(elimination->scratch) == 0) {
            return false;
        }
        keep_row(elimination, i);
        budget_spend(elimination->system->budget, elimination->size);
    }
    return true;
}

static void solve_node(elimination_t *elimination, uint32_t i) {
    equation_t *nodes = elimination->system->nodes.at;
    mpq_ptr value = nodes[elimination->nodes[i]].value;
    const reduced_row_t *row = &elimination->rows[i];
    for (uint32_t k = 0; k < row->count && is_running(elimination); k++) {
        mpq_set(elimination->scratch, row->factor + k);
        if (row->column[k] < elimination->size) {
            mpq_mul(elimination->scratch, elimination->scratch,
                    nodes[elimination->nodes[row->column[k]]].value);
        }
        mpq_add(value, value, elimination->scratch);
        count_operation(elimination, value);
    }
    equations_account(elimination->system, value);
}

mssp_status eliminate_part(equations_t *system, const components_t *parts, uint32_t part,
                           mssp_error *err) {
    elimination_t elimination = {.system = system,
                                 .nodes = parts->members + parts->first[part],
                                 .position = parts->position,
                                 .begin = parts->first[part],
                                 .size = parts->first[part + 1] - parts->first[part]};
    elimination.row = new_rationals(&elimination.numbers, (size_t)elimination.size + 1);
    elimination.scratch = new_rationals(&elimination.numbers, 1);
    elimination.rows = POOL_NEW(&elimination.numbers.memory, reduced_row_t, elimination.size);
    bool finite = reduce_rows(&elimination);
    for (uint32_t i = elimination.size; i-- > 0 && is_running(&elimination);) {
        system->nodes.at[elimination.nodes[i]].is_infinite = !finite;
        if (finite) {
            solve_node(&elimination, i);
        }
    }
    system->bytes -= elimination.row_bytes;
    bool failed = elimination.numbers.memory.failed;
    number_pool_release(&elimination.numbers);
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}
