/* Each row in turn is rewritten to mention only later members, so the last has a constant. Members
 * come in depth-first order, which keeps the fill-in of a thin cycle thin. */
#include "numeric/exact_elimination.h"

typedef struct {
    uint32_t count;
    uint32_t *column;
    mpq_ptr factor;
} reduced_row_t;

typedef struct {
    number_pool_t owner;
    equations_t *system;
    const uint32_t *members, *position;
    uint32_t begin, size;
    mpq_ptr work; /* the row in hand; the column `size` is its constant */
    mpq_ptr part;
    reduced_row_t *rows;
    size_t borrowed; /* bytes counted against the system for the rows */
} elimination_t;

/* False if the row leads to an infinite value. */
static bool load_row(elimination_t *run, uint32_t i) {
    const equation_t *row = &run->system->nodes.at[run->members[i]];
    mpq_set_ui(run->work + run->size, 1, 1);
    for (const term_t *next = row->terms; next < row->terms + row->count; next++) {
        const equation_t *target = &run->system->nodes.at[next->node];
        if (run->position[next->node] >= run->begin) {
            mpq_set(run->work + run->position[next->node] - run->begin, next->probability);
        } else if (target->is_infinite) {
            return false;
        } else {
            mpq_mul(run->part, next->probability, target->value);
            mpq_add(run->work + run->size, run->work + run->size, run->part);
        }
    }
    return true;
}

static void substitute(elimination_t *run, uint32_t j) {
    const reduced_row_t *row = &run->rows[j];
    for (uint32_t k = 0; k < row->count; k++) {
        mpq_mul(run->part, run->work + j, row->factor + k);
        mpq_add(run->work + row->column[k], run->work + row->column[k], run->part);
        budget_spend(run->system->budget, 8 * rational_bytes(run->part));
    }
    mpq_set_ui(run->work + j, 0, 1);
}

/* Divides the row by its chance of leaving member i, which run->part holds. */
static void keep_row(elimination_t *run, uint32_t i) {
    reduced_row_t *row = &run->rows[i];
    size_t count = 0;
    for (uint32_t j = i + 1; j <= run->size; j++) {
        count += mpq_sgn(run->work + j) != 0;
    }
    row->column = POOL_NEW(&run->owner.memory, uint32_t, count);
    row->factor = new_rationals(&run->owner, count);
    for (uint32_t j = i + 1; j <= run->size && !run->owner.memory.failed; j++) {
        if (mpq_sgn(run->work + j) != 0) {
            mpq_ptr factor = row->factor + row->count;
            row->column[row->count++] = j;
            mpq_div(factor, run->work + j, run->part);
            mpq_set_ui(run->work + j, 0, 1);
            equations_account(run->system, factor);
            run->borrowed += rational_bytes(factor);
        }
    }
}

static bool is_running(const elimination_t *run) {
    return !run->owner.memory.failed && !equations_halted(run->system);
}

/* False if the part is never left, or leads to an infinite value. */
static bool reduce_rows(elimination_t *run) {
    for (uint32_t i = 0; i < run->size && is_running(run); i++) {
        if (!load_row(run, i)) {
            return false;
        }
        for (uint32_t j = 0; j < i && is_running(run); j++) {
            if (mpq_sgn(run->work + j) != 0) {
                substitute(run, j);
            }
        }
        mpq_set_ui(run->part, 1, 1);
        mpq_sub(run->part, run->part, run->work + i);
        mpq_set_ui(run->work + i, 0, 1);
        if (mpq_sgn(run->part) == 0) {
            return false;
        }
        keep_row(run, i);
        budget_spend(run->system->budget, run->size);
    }
    return true;
}

static void solve_member(elimination_t *run, uint32_t i) {
    equation_t *nodes = run->system->nodes.at;
    mpq_ptr value = nodes[run->members[i]].value;
    const reduced_row_t *row = &run->rows[i];
    for (uint32_t k = 0; k < row->count; k++) {
        mpq_set(run->part, row->factor + k);
        if (row->column[k] < run->size) {
            mpq_mul(run->part, run->part, nodes[run->members[row->column[k]]].value);
        }
        mpq_add(value, value, run->part);
    }
    equations_account(run->system, value);
}

mssp_status eliminate_part(equations_t *system, const components_t *parts, uint32_t part,
                           mssp_error *err) {
    elimination_t run = {.system = system,
                         .members = parts->members + parts->first[part],
                         .position = parts->position,
                         .begin = parts->first[part],
                         .size = parts->first[part + 1] - parts->first[part]};
    run.work = new_rationals(&run.owner, (size_t)run.size + 1);
    run.part = new_rationals(&run.owner, 1);
    run.rows = POOL_NEW(&run.owner.memory, reduced_row_t, run.size);
    bool finite = reduce_rows(&run);
    for (uint32_t i = run.size; i-- > 0 && is_running(&run);) {
        system->nodes.at[run.members[i]].is_infinite = !finite;
        if (finite) {
            solve_member(&run, i);
        }
    }
    system->bytes -= run.borrowed;
    bool failed = run.owner.memory.failed;
    number_pool_release(&run.owner);
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}
