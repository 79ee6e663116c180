/* Deals three copies of each variable into clauses, afresh until no clause repeats a variable. The
 * chance of a good deal does not vanish as the formula grows. */
#include "generate/draw.h"
#include "support/error.h"
#include "support/pool.h"

/* Clause j is the cards j, n + j and 2n + j. */
static bool is_good_deal(const int32_t *deck, uint32_t n) {
    for (uint32_t j = 0; j < n; j++) {
        int32_t a = deck[j], b = deck[n + j], c = deck[2 * n + j];
        if (a == b || a == c || b == c) {
            return false;
        }
    }
    return true;
}

static mssp_status deal(const mssp_sat_recipe *recipe, pool_t *scratch, mssp_formula **out,
                        mssp_error *err) {
    uint32_t n = recipe->variables;
    int32_t *variables = POOL_NEW(scratch, int32_t, n);
    int32_t *deck = POOL_NEW(scratch, int32_t, (size_t)3 * n);
    if (scratch->failed) {
        return FAIL_MEMORY(err);
    }
    random_source_t random = random_seeded(recipe->seed);
    for (uint32_t i = 0; i < n; i++) {
        variables[i] = (int32_t)i + 1;
    }
    shuffle(&random, variables, n);
    for (uint32_t i = 0; i < 3 * n; i++) {
        deck[i] = variables[i / 3];
    }
    /* The true variables' cards stay among the first n, so that each clause gets one. */
    uint32_t true_cards = recipe->planted ? n : 0;
    do {
        shuffle(&random, deck, true_cards);
        shuffle(&random, deck + true_cards, 3 * n - true_cards);
    } while (!is_good_deal(deck, n));
    TRY(mssp_formula_new(n, out, err));
    for (uint32_t j = 0; j < n; j++) {
        TRY(add_sorted_clause(*out, (int32_t[]){deck[j], deck[n + j], deck[2 * n + j]}, err));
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
    pool_t scratch = {0};
    mssp_status status = deal(recipe, &scratch, out, err);
    pool_release(&scratch);
    return keep_if_ok(status, out);
}
