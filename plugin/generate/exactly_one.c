#include "generate/exactly_one.h"

#include <stdlib.h>

#include "generate/gadget.h"
#include "support/error.h"

/* A short clause is filled by repeating a literal. That is sound, as is a clause with a variable
 * and its negation, because each of the three positions gets fresh variables of its own. */
static mssp_status three_literals(const mssp_formula *formula, uint32_t index, int32_t out[3],
                                  mssp_error *err) {
    mssp_clause clause = mssp_formula_clause(formula, index);
    if (clause.count == 0) {
        return refuse_clause(formula, index, "is empty, so the formula is false", err);
    }
    out[0] = out[1] = out[2] = clause.literals[0];
    uint32_t count = 1;
    for (uint32_t i = 1; i < clause.count; i++) {
        if (clause_has((mssp_clause){out, count}, clause.literals[i])) {
            continue;
        }
        if (count == 3) {
            return refuse_clause(formula, index, "has more than three different literals", err);
        }
        out[count++] = clause.literals[i];
    }
    return MSSP_OK;
}

/* The fresh variables, from `first` on, have the paper's names. The first three clauses make x
 * false, so that each t negates its variable. One of d, e and f is true, and it can be so only
 * beside a literal that holds. */
static mssp_status replace_clause(mssp_formula *result, const int32_t literals[3], int32_t first,
                                  mssp_error *err) {
    int32_t t = first, w = t + 3, x = w + 1, y = x + 1, z = y + 1;
    int32_t r = z + 1, u = r + 1, v = u + 1, d = v + 1, e = d + 1, f = e + 1;
    int32_t negation[3];
    for (int32_t i = 0; i < 3; i++) {
        negation[i] = literals[i] > 0 ? t + i : -literals[i];
    }
    const int32_t clauses[FRESH_CLAUSES][3] = {
        {x, y, w},
        {y, z, w},
        {z, x, w},
        {abs(literals[0]), x, t},
        {abs(literals[1]), x, t + 1},
        {abs(literals[2]), x, t + 2},
        {negation[0], r, d},
        {negation[1], u, e},
        {negation[2], v, f},
        {d, e, f},
    };
    for (int32_t fresh = first; fresh <= f; fresh++) {
        TRY(mssp_formula_add_quantifier(result, (mssp_quantifier){(uint32_t)fresh, false}, err));
    }
    for (size_t i = 0; i < FRESH_CLAUSES; i++) {
        TRY(mssp_formula_add_clause(result, clauses[i], 3, err));
    }
    return MSSP_OK;
}

mssp_status to_exactly_one(const mssp_formula *formula, mssp_formula **out, mssp_error *err) {
    uint32_t variables = mssp_formula_variables(formula), clauses = mssp_formula_clauses(formula);
    TRY(mssp_formula_new(variables + FRESH_VARIABLES * clauses, out, err));
    for (uint32_t i = 0; i < mssp_formula_quantifiers(formula); i++) {
        TRY(mssp_formula_add_quantifier(*out, mssp_formula_quantifier(formula, i), err));
    }
    for (uint32_t index = 0; index < clauses; index++) {
        int32_t literals[3] = {0};
        TRY(three_literals(formula, index, literals, err));
        TRY(replace_clause(*out, literals, (int32_t)(variables + FRESH_VARIABLES * index + 1),
                           err));
    }
    return MSSP_OK;
}
