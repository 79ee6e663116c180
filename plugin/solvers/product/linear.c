/* The paper's CoorHit: the linear program of its Fig. 2 on the product. It shares no search and no
 * heuristic with coorhit, which makes it the reference for that solver. It does count team mates as
 * interchangeable and leaves out what the start cannot reach.
 *
 * GLPK's tolerances are near 1e-7, so its solution only proposes a strategy. Policy iteration on
 * the same product then improves that strategy and proves the bound. */
#include "solvers/product/linear.h"

#include "multiagent/product/whole.h"
#include "numeric/linear_program.h"
#include "solvers/product/iteration.h"

/* The simplex method takes minutes at this size. */
static const double MAX_ROWS = 300000;
enum { BYTES_PER_ENTRY = 160 };

static mssp_status refuse_if_large(const problem_t *problem, mssp_error *err) {
    product_size_t size = estimate_product(problem);
    if (size.choices <= MAX_ROWS &&
        (size.edges + size.choices) * BYTES_PER_ENTRY <= (double)problem->budget->memory) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "coorhit-lp would need up to %.3g configurations, %.3g constraints and %.3g MB, "
                "against limits of %.0f constraints and %zu MB; use the solver coorhit",
                size.states, size.choices,
                (size.edges + size.choices) * BYTES_PER_ENTRY / (1 << 20), MAX_ROWS,
                problem->budget->memory >> 20);
}

/* x_s - sum of p x_u <= duration, divided by the chance of leaving s. */
static void add_constraint(linear_program_t *lp, const mdp_t *mdp, uint32_t state,
                           uint32_t choice) {
    double leave = mdp->arrive[choice];
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        leave += mdp->successor[e] != state ? mdp->probability[e] : 0;
    }
    size_t row = lp->limits.count;
    if (leave == 0) {
        return;
    }
    program_add_row(lp, mdp_duration(mdp, choice) / leave);
    program_add_entry(lp, row, state, 1);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (mdp->successor[e] != state) {
            program_add_entry(lp, row, mdp->successor[e], -mdp->probability[e] / leave);
        }
    }
}

/* A state without safe choices is in no constraint, and is left out of the objective. */
static mssp_status solve_program(const mdp_t *mdp, const bool *safe, budget_t *budget, double *x,
                                 mssp_error *err) {
    /* The bases of the dual method are policies. Those of the primal one can be nearly singular. */
    linear_program_t lp = {.prefers_dual = true};
    for (uint32_t s = 0; s < mdp->states; s++) {
        size_t rows = lp.limits.count;
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            if (safe[c]) {
                add_constraint(&lp, mdp, s, c);
            }
        }
        program_add_column(&lp, lp.limits.count > rows, INFINITY);
    }
    mssp_status status = program_solve(&lp, budget, x, NULL, err);
    program_free(&lp);
    return status;
}

static void choose_greedily(const mdp_t *mdp, const bool *safe, const double *x, uint32_t *choice) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        double best = INFINITY;
        choice[s] = NONE;
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            double value =
                safe[c] ? (mdp->duration ? mdp->duration[c] : 0) + mdp_expect(mdp, c, x) : INFINITY;
            choice[s] = value < best ? c : choice[s];
            best = MIN(best, value);
        }
    }
}

static mssp_status propose_by_program(const mdp_t *mdp, const bool *safe, budget_t *budget,
                                      uint32_t *choice, mssp_error *err) {
    SCRATCH_POOL(scratch);
    double *x = POOL_NEW(&scratch, double, mdp->states);
    mssp_status status = x ? solve_program(mdp, safe, budget, x, err) : FAIL_MEMORY(err);
    if (status == MSSP_OK) {
        choose_greedily(mdp, safe, x, choice);
    } else if (status == MSSP_ERR_NUMERIC) {
        error_prefix(err, "use the solver coorhit for this model: ");
    }
    return status;
}

mssp_status solve_coorhit_lp(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(refuse_if_large(problem, err));
    return solve_whole_product(problem, propose_by_program, answer, err);
}
