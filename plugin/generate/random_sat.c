/* Shuffles three occurrences of each variable into clauses, afresh until no clause repeats a
 * variable. The chance that a shuffle succeeds does not vanish as the formula grows. */
#include "generate/random_formula.h"
#include "support/error.h"
#include "support/pool.h"

/* Clause j has the occurrences j, n + j and 2n + j. */
static bool has_distinct_variables(const int32_t *occurrences, uint32_t n) {
    for (uint32_t j = 0; j < n; j++) {
        int32_t a = occurrences[j], b = occurrences[n + j], c = occurrences[2 * n + j];
        if (a == b || a == c || b == c) {
            return false;
        }
    }
    return true;
}

static mssp_status draw_formula(const mssp_sat_recipe *recipe, mssp_formula **out,
                                mssp_error *err) {
    SCRATCH_POOL(scratch);
    uint32_t n = recipe->variables;
    int32_t *variables = POOL_NEW(&scratch, int32_t, n);
    int32_t *occurrences = POOL_NEW(&scratch, int32_t, (size_t)3 * n);
    if (scratch.failed) {
        return FAIL_MEMORY(err);
    }
    random_source_t random = random_seeded(recipe->seed);
    for (uint32_t i = 0; i < n; i++) {
        variables[i] = (int32_t)i + 1;
    }
    shuffle(&random, variables, n);
    for (uint32_t i = 0; i < 3 * n; i++) {
        occurrences[i] = variables[i / 3];
    }
    /* The true variables' occurrences stay among the first n, so that each clause gets one. */
    uint32_t true_occurrences = recipe->planted ? n : 0;
    do {
        shuffle(&random, occurrences, true_occurrences);
        shuffle(&random, occurrences + true_occurrences, 3 * n - true_occurrences);
    } while (!has_distinct_variables(occurrences, n));
    TRY(mssp_formula_new(n, out, err));
    for (uint32_t j = 0; j < n; j++) {
        TRY(add_sorted_clause(
            *out, (int32_t[]){occurrences[j], occurrences[n + j], occurrences[2 * n + j]}, err));
    }
    return MSSP_OK;
}

mssp_status mssp_generate_sat_formula(const mssp_sat_recipe *recipe, mssp_formula **out,
                                      mssp_error *err) {
    *out = NULL;
    if (recipe->variables < 3 || recipe->variables > MSSP_MAX_RANDOM_FORMULA) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "variables must be from 3 to %d",
                    MSSP_MAX_RANDOM_FORMULA);
    }
    if (recipe->planted && recipe->variables % 3 != 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "a third of a solution's variables are true, so a planted formula needs a "
                    "multiple of 3 variables, not %u",
                    recipe->variables);
    }
    return keep_if_ok(draw_formula(recipe, out, err), out);
}
