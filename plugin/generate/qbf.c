/* Theorem 2. Agent i fixes the i-th variable in step i, by choice or by a fair coin. Then all walk
 * through the clauses, four steps for each. A clause's three agents replay Fig. 1, which is fastest
 * when exactly one is true, and every agent survives a clause with probability 1/100. */
#include "generate/exactly_one.h"
#include "generate/gadget.h"
#include "support/error.h"

enum { CLAUSE_STEPS = 4 };

typedef struct {
    sketch_t draft;
    const mssp_formula *formula;
    uint32_t agents, clauses;
    uint32_t placed; /* the agents so far, with the one under construction */
} reduction_t;

/* The chance of going on rather than arriving, in each step of a clause. */
static chance_t survival(bool in_clause, uint32_t value, uint32_t step) {
    static const chance_t bystander[CLAUSE_STEPS] = {{1, 1}, {1, 1}, {1, 1}, {1, 100}};
    static const chance_t if_true[CLAUSE_STEPS] = {{1, 1}, {1, 100}, {1, 1}, {1, 1}};
    static const chance_t if_false[CLAUSE_STEPS] = {{101, 200}, {1, 1}, {1, 1}, {2, 101}};
    return !in_clause ? bystander[step] : value == SET_TRUE ? if_true[step] : if_false[step];
}

/* The states of an agent whose variable has its value. */
static void add_lane(reduction_t *job, uint32_t variable, uint32_t value) {
    sketch_t *draft = &job->draft;
    for (uint32_t step = job->placed; step <= job->agents; step++) {
        SKETCH_STATE(draft, variable, value, 0, step);
        sketch_move(draft, "go", draft->next);
    }
    uint32_t length = CLAUSE_STEPS * job->clauses;
    for (uint32_t at = 0; at < length; at++) {
        uint32_t index = at / CLAUSE_STEPS;
        bool in_clause = clause_has(mssp_formula_clause(job->formula, index), (int32_t)variable);
        SKETCH_STATE(draft, variable, value, index + 1, job->agents + 1 + at);
        if (at + 1 < length) {
            sketch_gamble(draft, "go", survival(in_clause, value, at % CLAUSE_STEPS), draft->next,
                          GOAL);
        } else {
            sketch_move(draft, "go", GOAL);
        }
    }
}

static void add_agent(reduction_t *job, mssp_quantifier quantifier) {
    sketch_t *draft = &job->draft;
    job->placed++;
    SKETCH_STATE(draft, quantifier.variable, UNSET, 0, 0);
    sketch_start(draft);
    for (uint32_t step = 1; step < job->placed; step++) {
        sketch_move(draft, "go", draft->next);
        SKETCH_STATE(draft, quantifier.variable, UNSET, 0, step);
    }
    uint32_t lane_length = job->agents + 1 - job->placed + CLAUSE_STEPS * job->clauses;
    uint32_t lanes[2] = {draft->next, draft->next + lane_length};
    if (quantifier.universal) {
        sketch_uniform(draft, "toss", lanes, 2);
    } else {
        sketch_move(draft, "set_false", lanes[0]);
        sketch_move(draft, "set_true", lanes[1]);
    }
    add_lane(job, quantifier.variable, SET_FALSE);
    add_lane(job, quantifier.variable, SET_TRUE);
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
    reduction_t job = {sketch_begin(names, err), formula, mssp_formula_variables(formula),
                       mssp_formula_clauses(formula), 0};
    for (uint32_t variable = 1; variable <= job.agents; variable++) {
        if (!mssp_formula_is_quantified(formula, variable)) {
            add_agent(&job, (mssp_quantifier){variable, false});
        }
    }
    for (uint32_t i = 0; i < mssp_formula_quantifiers(formula); i++) {
        add_agent(&job, mssp_formula_quantifier(formula, i));
    }
    mpq_t bound;
    mpq_init(bound);
    set_bound(bound, job.agents, job.clauses);
    mssp_status status = gadget_finish(&job.draft, bound, out);
    mpq_clear(bound);
    return status;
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
