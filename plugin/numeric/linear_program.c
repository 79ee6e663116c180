#include "numeric/linear_program.h"

#include <glpk.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include "support/arithmetic.h"

/* Short enough for a prompt stop, and long beside the cost of resuming the simplex method. */
enum { MILLISECONDS_BETWEEN_POLLS = 250 };

void program_add_column(linear_program_t *lp, double objective, double cap) {
    (void)VECTOR_PUSH(&lp->memory, lp->objective, objective);
    (void)VECTOR_PUSH(&lp->memory, lp->caps, cap);
}

void program_add_row(linear_program_t *lp, double limit) {
    (void)VECTOR_PUSH(&lp->memory, lp->limits, limit);
}

static void push_entry(linear_program_t *lp, int row, int column, double value) {
    (void)VECTOR_PUSH(&lp->memory, lp->entry_row, row);
    (void)VECTOR_PUSH(&lp->memory, lp->entry_column, column);
    (void)VECTOR_PUSH(&lp->memory, lp->entry_value, value);
}

void program_add_entry(linear_program_t *lp, size_t row, size_t column, double value) {
    if (lp->entry_row.count == 0) {
        push_entry(lp, 0, 0, 0); /* GLPK never reads element 0 */
    }
    push_entry(lp, (int)row + 1, (int)column + 1, value);
}

void program_free(linear_program_t *lp) {
    pool_release(&lp->memory);
    *lp = (linear_program_t){0};
}

typedef struct {
    jmp_buf escape;
    char message[256];
} guard_t;

/* Terminal output is switched off, but GLPK switches it back on to describe a fatal error. */
static int capture_output(void *context, const char *text) {
    guard_t *guard = context;
    if (glp_at_error() && guard->message[0] == '\0') {
        snprintf(guard->message, sizeof guard->message, "%.*s", (int)strcspn(text, "\n"), text);
    }
    return 1;
}

static void escape_error(void *context) {
    longjmp(((guard_t *)context)->escape, 1);
}

static void install_hooks(guard_t *guard) {
    glp_term_hook(capture_output, guard);
    glp_error_hook(escape_error, guard);
}

/* The monitor may use GLPK too, as by solving another instance. That replaces the hooks, and an
 * error there frees the environment with this problem in it. */
static bool poll_between_slices(guard_t *guard, budget_t *budget) {
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    bool stops = budget_poll(budget);
    if (glp_init_env() != 1) {
        snprintf(guard->message, sizeof guard->message, "the monitor freed its environment");
        escape_error(guard);
    }
    install_hooks(guard);
    return stops;
}

static glp_prob *load(const linear_program_t *lp) {
    glp_prob *loaded = glp_create_prob();
    glp_set_obj_dir(loaded, GLP_MAX);
    glp_add_rows(loaded, (int)lp->limits.count);
    glp_add_cols(loaded, (int)lp->objective.count);
    for (size_t i = 0; i < lp->limits.count; i++) {
        glp_set_row_bnds(loaded, (int)i + 1, GLP_UP, 0, lp->limits.at[i]);
    }
    for (size_t j = 0; j < lp->objective.count; j++) {
        double cap = lp->caps.at[j];
        glp_set_col_bnds(loaded, (int)j + 1, isinf(cap) ? GLP_LO : GLP_DB, 0, cap);
        glp_set_obj_coef(loaded, (int)j + 1, lp->objective.at[j]);
    }
    glp_load_matrix(loaded, (int)MAX(lp->entry_row.count, 1) - 1, lp->entry_row.at,
                    lp->entry_column.at, lp->entry_value.at);
    return loaded;
}

/* The simplex method has no callback, so it runs in slices that resume from the last basis. */
static bool run_simplex(guard_t *guard, glp_prob *loaded, int method, budget_t *budget) {
    glp_smcp parameters;
    glp_init_smcp(&parameters);
    parameters.meth = method;
    parameters.msg_lev = GLP_MSG_OFF;
    parameters.tm_lim = MILLISECONDS_BETWEEN_POLLS;
    /* Far more pivots than a sound run needs: an ill-conditioned one can circle for ever. */
    int patience =
        1000 + 50 * (int)MIN(glp_get_num_rows(loaded) + glp_get_num_cols(loaded), INT_MAX / 100);
    int code = GLP_ETMLIM;
    glp_set_it_cnt(loaded, 0);
    while (code == GLP_ETMLIM && !poll_between_slices(guard, budget)) {
        parameters.it_lim = (int)MAX(patience - glp_get_it_cnt(loaded), 0.0);
        code = glp_simplex(loaded, &parameters);
    }
    return code == 0 && glp_get_status(loaded) == GLP_OPT;
}

static bool run_afresh(guard_t *guard, glp_prob *loaded, int method, budget_t *budget) {
    glp_std_basis(loaded);
    return run_simplex(guard, loaded, method, budget);
}

static bool run_from_basis(guard_t *guard, glp_prob *loaded, const linear_program_t *lp,
                           budget_t *budget) {
    size_t rows = lp->basis_rows;
    for (size_t i = 0; i < lp->basis.count; i++) {
        (i < rows ? glp_set_row_stat : glp_set_col_stat)(loaded, (int)(i < rows ? i : i - rows) + 1,
                                                         lp->basis.at[i]);
    }
    return lp->basis.count > 0 && rows == lp->limits.count &&
           run_simplex(guard, loaded, GLP_PRIMAL, budget);
}

static void keep_basis(glp_prob *loaded, linear_program_t *lp) {
    size_t rows = lp->basis_rows = lp->limits.count;
    lp->basis.count = 0;
    for (size_t i = 0; i < rows + lp->objective.count; i++) {
        (void)VECTOR_PUSH(&lp->memory, lp->basis,
                          i < rows ? glp_get_row_stat(loaded, (int)i + 1)
                                   : glp_get_col_stat(loaded, (int)(i - rows) + 1));
    }
}

static mssp_status solve_loaded(guard_t *guard, linear_program_t *lp, budget_t *budget, double *x,
                                double *prices, mssp_error *err) {
    glp_prob *loaded = load(lp);
    bool solved = run_from_basis(guard, loaded, lp, budget) ||
                  (lp->prefers_dual && run_afresh(guard, loaded, GLP_DUAL, budget)) ||
                  run_afresh(guard, loaded, GLP_PRIMAL, budget);
    if (solved) {
        keep_basis(loaded, lp);
    }
    for (size_t j = 0; solved && x && j < lp->objective.count; j++) {
        x[j] = glp_get_col_prim(loaded, (int)j + 1);
    }
    for (size_t i = 0; solved && prices && i < lp->limits.count; i++) {
        prices[i] = glp_get_row_dual(loaded, (int)i + 1);
    }
    glp_delete_prob(loaded);
    return solved || budget->stopped != RUNNING
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_NUMERIC,
                      "GLPK found no optimum: the program is ill-conditioned");
}

/* `guard` lives in the caller's frame, because locals of this one are lost in a jump. */
static mssp_status solve_guarded(guard_t *guard, linear_program_t *lp, budget_t *budget, double *x,
                                 double *prices, mssp_error *err) {
    if (setjmp(guard->escape)) {
        glp_free_env();
        bool exhausted = strstr(guard->message, "memory") != NULL;
        return FAIL(err, exhausted ? MSSP_ERR_MEMORY : MSSP_ERR_NUMERIC, "GLPK failed: %s",
                    guard->message);
    }
    install_hooks(guard);
    mssp_status status = solve_loaded(guard, lp, budget, x, prices, err);
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    return status;
}

mssp_status program_solve(linear_program_t *lp, budget_t *budget, double *x, double *prices,
                          mssp_error *err) {
    if (lp->memory.failed) {
        return FAIL_MEMORY(err);
    }
    /* 1 means that the calling program uses GLPK on this thread too, and keeps its environment. */
    int environment = glp_init_env();
    if (environment > 1) {
        return FAIL_MEMORY(err);
    }
    guard_t guard = {.message = ""};
    mssp_status status = solve_guarded(&guard, lp, budget, x, prices, err);
    if (environment == 0) {
        glp_free_env();
    }
    return lp->memory.failed ? FAIL_MEMORY(err) : status;
}
