#include <mssp/formula.h>
#include <stdlib.h>

#include "support/error.h"
#include "support/pool.h"

struct mssp_formula {
    pool_t memory;
    uint32_t variables;
    bool *quantified; /* by variable */
    VECTOR(mssp_quantifier) prefix;
    VECTOR(int32_t) literals;
    VECTOR(uint32_t) ends; /* of each clause among the literals */
};

mssp_status mssp_formula_new(uint32_t variables, mssp_formula **out, mssp_error *err) {
    *out = NULL;
    if (variables > MSSP_MAX_FORMULA_VARIABLES) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "the formula has more variables than the limit of %d",
                    MSSP_MAX_FORMULA_VARIABLES);
    }
    mssp_formula *formula = calloc(1, sizeof *formula);
    if (!formula) {
        return FAIL_MEMORY(err);
    }
    formula->variables = variables;
    formula->quantified = POOL_NEW(&formula->memory, bool, variables + 1);
    if (!formula->quantified || !VECTOR_RESERVE(&formula->memory, formula->literals, 1)) {
        mssp_formula_free(formula);
        return FAIL_MEMORY(err);
    }
    *out = formula;
    return MSSP_OK;
}

void mssp_formula_free(mssp_formula *formula) {
    if (formula) {
        pool_release(&formula->memory);
        free(formula);
    }
}

mssp_status mssp_formula_add_quantifier(mssp_formula *formula, mssp_quantifier quantifier,
                                        mssp_error *err) {
    if (quantifier.variable < 1 || quantifier.variable > formula->variables) {
        return FAIL(err, MSSP_ERR_INPUT, "variable %u is quantified, but the variables are 1 to %u",
                    quantifier.variable, formula->variables);
    }
    if (formula->quantified[quantifier.variable]) {
        return FAIL(err, MSSP_ERR_INPUT, "variable %u is quantified twice", quantifier.variable);
    }
    if (!VECTOR_PUSH(&formula->memory, formula->prefix, quantifier)) {
        return FAIL_MEMORY(err);
    }
    formula->quantified[quantifier.variable] = true;
    return MSSP_OK;
}

mssp_status mssp_formula_add_clause(mssp_formula *formula, const int32_t *literals, size_t count,
                                    mssp_error *err) {
    if (formula->ends.count == MSSP_MAX_FORMULA_CLAUSES ||
        count > MSSP_MAX_FORMULA_LITERALS - formula->literals.count) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the formula is past the limit of %d clauses or %d literals",
                    MSSP_MAX_FORMULA_CLAUSES, MSSP_MAX_FORMULA_LITERALS);
    }
    for (size_t i = 0; i < count; i++) {
        if (literals[i] == 0 || llabs(literals[i]) > formula->variables) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "clause %zu has the literal %d, but the variables are 1 to %u",
                        formula->ends.count + 1, literals[i], formula->variables);
        }
    }
    uint32_t end = (uint32_t)(formula->literals.count + count);
    if (!VECTOR_RESERVE(&formula->memory, formula->literals, count) ||
        !VECTOR_PUSH(&formula->memory, formula->ends, end)) {
        return FAIL_MEMORY(err);
    }
    for (size_t i = 0; i < count; i++) {
        formula->literals.at[formula->literals.count++] = literals[i];
    }
    return MSSP_OK;
}

uint32_t mssp_formula_variables(const mssp_formula *formula) {
    return formula->variables;
}

uint32_t mssp_formula_quantifiers(const mssp_formula *formula) {
    return (uint32_t)formula->prefix.count;
}

mssp_quantifier mssp_formula_quantifier(const mssp_formula *formula, uint32_t index) {
    return formula->prefix.at[index];
}

bool mssp_formula_is_quantified(const mssp_formula *formula, uint32_t variable) {
    return formula->quantified[variable];
}

uint32_t mssp_formula_clauses(const mssp_formula *formula) {
    return (uint32_t)formula->ends.count;
}

mssp_clause mssp_formula_clause(const mssp_formula *formula, uint32_t index) {
    uint32_t first = index > 0 ? formula->ends.at[index - 1] : 0;
    return (mssp_clause){formula->literals.at + first, formula->ends.at[index] - first};
}
