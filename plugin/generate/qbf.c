/* Theorem 2. Agent i fixes the i-th variable in step i, by choice or by a fair coin. Then all walk
 * through the clauses, four steps for each. A clause's three agents replay Fig. 1, which is fastest
 * when exactly one is true, and every agent survives a clause with probability 1/100. */
#include "generate/exactly_one.h"
#include "generate/gadget.h"
#include "support/error.h"
#include "support/rational.h"

enum { CLAUSE_STEPS = 4 };

typedef struct {
    construction_t construction;
    const mssp_formula *formula;
    uint32_t agents, clauses;
    uint32_t placed; /* the agents so far, with the one under construction */
} reduction_t;

/* The chance of going on rather than arriving, in each step of a clause. */
static chance_t survival(bool in_clause, uint32_t value, uint32_t step) {
    static const chance_t if_absent[CLAUSE_STEPS] = {{1, 1}, {1, 1}, {1, 1}, {1, 100}};
    static const chance_t if_true[CLAUSE_STEPS] = {{1, 1}, {1, 100}, {1, 1}, {1, 1}};
    static const chance_t if_false[CLAUSE_STEPS] = {{101, 200}, {1, 1}, {1, 1}, {2, 101}};
    return !in_clause ? if_absent[step] : value == SET_TRUE ? if_true[step] : if_false[step];
}

/* The states of an agent whose variable has its value. */
static void add_path(reduction_t *reduction, uint32_t variable, uint32_t value) {
    construction_t *construction = &reduction->construction;
    for (uint32_t step = reduction->placed; step <= reduction->agents; step++) {
        CONSTRUCTION_STATE(construction, variable, value, 0, step);
        construction_move(construction, "go", construction->next);
    }
    uint32_t length = CLAUSE_STEPS * reduction->clauses;
    for (uint32_t at = 0; at < length; at++) {
        uint32_t index = at / CLAUSE_STEPS;
        bool in_clause =
            clause_has(mssp_formula_clause(reduction->formula, index), (int32_t)variable);
        CONSTRUCTION_STATE(construction, variable, value, index + 1, reduction->agents + 1 + at);
        if (at + 1 < length) {
            construction_toss(construction, "go", survival(in_clause, value, at % CLAUSE_STEPS),
                              construction->next, GOAL);
        } else {
            construction_move(construction, "go", GOAL);
        }
    }
}

static void add_agent(reduction_t *reduction, mssp_quantifier quantifier) {
    construction_t *construction = &reduction->construction;
    reduction->placed++;
    CONSTRUCTION_STATE(construction, quantifier.variable, UNSET, 0, 0);
    construction_start(construction);
    for (uint32_t step = 1; step < reduction->placed; step++) {
        construction_move(construction, "go", construction->next);
        CONSTRUCTION_STATE(construction, quantifier.variable, UNSET, 0, step);
    }
    uint32_t path_length =
        reduction->agents + 1 - reduction->placed + CLAUSE_STEPS * reduction->clauses;
    uint32_t paths[2] = {construction->next, construction->next + path_length};
    if (quantifier.universal) {
        construction_uniform(construction, "toss", paths, 2);
    } else {
        construction_move(construction, "set_false", paths[0]);
        construction_move(construction, "set_true", paths[1]);
    }
    add_path(reduction, quantifier.variable, SET_FALSE);
    add_path(reduction, quantifier.variable, SET_TRUE);
}

/* k + 1 + 1.2601255 (1 + q + ... + q^(n-1)), where q = 100^-k is the chance that all survive. */
static void set_bound(mpq_t bound, unsigned long k, unsigned long n) {
    mpz_ptr top = mpq_numref(bound), bottom = mpq_denref(bound);
    mpz_ui_pow_ui(top, 100, n * k);
    mpz_ui_pow_ui(bottom, 100, (n - 1) * k);
    mpz_sub(bottom, top, bottom);
    mpz_sub_ui(top, top, 1);
    mpz_mul_ui(top, top, 12601255);
    mpz_mul_ui(bottom, bottom, 10000000);
    mpz_addmul_ui(top, bottom, k + 1);
    mpq_canonicalize(bound);
}

static mssp_status reduce(const mssp_formula *formula, mssp_gadget **out, mssp_error *err) {
    static const char *const names[] = {"variable", "value", "clause", "step", NULL};
    TRY(check_exactly_one(formula, err));
    reduction_t reduction = {construction_begin(names, err), formula,
                             mssp_formula_variables(formula), mssp_formula_clauses(formula), 0};
    for (uint32_t variable = 1; variable <= reduction.agents; variable++) {
        if (!mssp_formula_is_quantified(formula, variable)) {
            add_agent(&reduction, (mssp_quantifier){variable, false});
        }
    }
    for (uint32_t i = 0; i < mssp_formula_quantifiers(formula); i++) {
        add_agent(&reduction, mssp_formula_quantifier(formula, i));
    }
    RATIONAL(bound);
    set_bound(bound, reduction.agents, reduction.clauses);
    return gadget_finish(&reduction.construction, bound, out);
}

mssp_status mssp_generate_qbf(const mssp_formula *formula, bool exactly_one, mssp_gadget **out,
                              mssp_error *err) {
    *out = NULL;
    uint64_t k = mssp_formula_variables(formula), n = mssp_formula_clauses(formula);
    if (!exactly_one) {
        k += FRESH_VARIABLES * n;
        n *= FRESH_CLAUSES;
    }
    TRY(check_gadget_size(1 + 3 * k * (k + 1) / 2 + 2 * k * n * CLAUSE_STEPS, err));
    if (exactly_one) {
        return reduce(formula, out, err);
    }
    mssp_formula *converted = NULL;
    mssp_status status = to_exactly_one(formula, &converted, err);
    if (status == MSSP_OK) {
        status = reduce(converted, out, err);
    }
    mssp_formula_free(converted);
    return status;
}
