/* The paper's CoorHit: the linear program of its Fig. 2 on the product. It shares no search and no
 * heuristic with coorhit, which makes it the reference for that solver. It does count team mates as
 * interchangeable and leaves out what the start cannot reach.
 *
 * GLPK's tolerances are near 1e-7, so its solution only proposes a strategy. Policy iteration on
 * the same product then polishes that strategy and proves the bound. */
#include "coorhit/coorhit.h"
#include "coorhit/product.h"
#include "coorhit/rows.h"
#include "lp/program.h"

/* The simplex method takes minutes at this size. */
static const double MAX_ROWS = 300000;
enum { BYTES_PER_ENTRY = 160 };

static mssp_status refuse_if_large(const problem *task, mssp_error *err) {
    product_size size = estimate_product(task);
    if (size.choices <= MAX_ROWS &&
        (size.edges + size.choices) * BYTES_PER_ENTRY <= (double)task->limits.memory) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "coorhit-lp would need up to %.3g configurations, %.3g constraints and %.3g MB, "
                "against limits of %.0f constraints and %zu MB; use the solver coorhit",
                size.states, size.choices,
                (size.edges + size.choices) * BYTES_PER_ENTRY / (1 << 20), MAX_ROWS,
                task->limits.memory >> 20);
}

/* x_s - sum of p x_u <= 1, divided by the chance of leaving s. */
static void add_constraint(program *lp, const arena *field, uint32_t state, uint32_t choice) {
    double leave = field->arrive[choice];
    for (uint32_t e = field->first_edge[choice]; e < field->first_edge[choice + 1]; e++) {
        leave += field->successor[e] != state ? field->probability[e] : 0;
    }
    size_t row = lp->limits.count;
    if (leave == 0) {
        return;
    }
    program_add_row(lp, 1 / leave);
    program_add_entry(lp, row, state, 1);
    for (uint32_t e = field->first_edge[choice]; e < field->first_edge[choice + 1]; e++) {
        if (field->successor[e] != state) {
            program_add_entry(lp, row, field->successor[e], -field->probability[e] / leave);
        }
    }
}

/* A state without safe choices is in no constraint, and is left out of the objective. */
static mssp_status solve_program(const arena *field, const bool *safe, budget *limits, double *x,
                                 mssp_error *err) {
    program lp = {0};
    for (uint32_t s = 0; s < field->states; s++) {
        size_t rows = lp.limits.count;
        for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
            if (safe[c]) {
                add_constraint(&lp, field, s, c);
            }
        }
        program_add_column(&lp, lp.limits.count > rows, INFINITY);
    }
    mssp_status status = program_solve(&lp, limits, x, NULL, err);
    program_free(&lp);
    return status;
}

static void choose_greedily(const arena *field, const bool *safe, const double *x,
                            uint32_t *choice) {
    for (uint32_t s = 0; s < field->states; s++) {
        double best = INFINITY;
        choice[s] = NONE;
        for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
            double value = safe[c] ? arena_expect(field, c, x) : INFINITY;
            choice[s] = value < best ? c : choice[s];
            best = least(best, value);
        }
    }
}

static mssp_status offer_policy(problem *task, product *whole, const uint32_t *choice, answer *best,
                                mssp_error *err) {
    const arena *field = &whole->field;
    row_list rows = {0};
    uint32_t *queue = POOL_NEW(&whole->memory, uint32_t, field->states);
    bool *seen = POOL_NEW(&whole->memory, bool, field->states);
    if (whole->memory.failed) {
        return FAIL_MEMORY(err);
    }
    seen[0] = true;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t c = choice[queue[head]];
        product_recall(whole, queue[head], c);
        rows_add(&rows, &whole->seats, whole->states, whole->choices);
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            if (!seen[field->successor[e]]) {
                seen[field->successor[e]] = true;
                queue[count++] = field->successor[e];
            }
        }
    }
    return rows_offer(&rows, task, best, err);
}

static mssp_status solve_product(problem *task, product *whole, answer *best, mssp_error *err) {
    TRY(product_build(whole, task, err));
    arena *field = &whole->field;
    predecessors into;
    bool *safe = POOL_NEW(&whole->memory, bool, field->choices);
    double *x = POOL_NEW(&whole->memory, double, field->states);
    uint32_t *proposal = POOL_NEW(&whole->memory, uint32_t, field->states);
    TRY(find_predecessors(&whole->memory, field, &into, err));
    TRY(find_distances(field, &into, err));
    TRY(find_safe_choices(field, &into, safe, err));
    best->work = field->states;
    mssp_status status = solve_program(field, safe, &task->limits, x, err);
    if (status == MSSP_ERR_NUMERIC) {
        error_prefix(err, "use the solver coorhit for this model: ");
    }
    TRY(status);
    if (task->limits.stopped != RUNNING) {
        return MSSP_OK;
    }
    choose_greedily(field, safe, x, proposal);
    optimum polished;
    TRY(find_optimum(&whole->memory, field, &into, proposal, &task->limits, &polished, err));
    best->coordinated_bound =
        most(best->coordinated_bound, polished.steps[0] * polished.optimality);
    answer_raise_bound(task, best, best->coordinated_bound);
    return offer_policy(task, whole, polished.choice, best, err);
}

mssp_status solve_coorhit_lp(problem *task, answer *best, mssp_error *err) {
    TRY(refuse_if_large(task, err));
    product whole = {0};
    mssp_status status = solve_product(task, &whole, best, err);
    product_free(&whole);
    return status;
}
