/* Theorem 6. Each agent draws a variable and gives it a value. The value picks one of two exits,
 * and agents that leave at the same time are fastest through different ones. Nearly always an agent
 * leaves in its variable's time slot, which rewards equal assignments; otherwise in the slot of one
 * of the variable's clauses, which rewards one true variable among three. */
#include <stdio.h>

#include "generate/gadget.h"
#include "support/error.h"
#include "support/rational.h"

/* State d is d steps from the goal, up to LONGEST_DISTANCE. The paper's g0 and g1 follow. */
enum { LONGEST_DISTANCE = 6, FALSE_EXIT, TRUE_EXIT, FIRST_PATH };
enum { SLOT = 8, OCCURRENCES = 3 };

static uint32_t exit_for(uint32_t value) {
    return value == SET_TRUE ? TRUE_EXIT : FALSE_EXIT;
}

static void add_exits(construction_t *construction) {
    for (uint32_t distance = 1; distance <= LONGEST_DISTANCE; distance++) {
        CONSTRUCTION_STATE(construction, 0, 0, UNSET, 0, 0, distance);
        construction_move(construction, "go", distance - 1);
    }
    CONSTRUCTION_STATE(construction, 0, 0, SET_FALSE, 0, 0, 0);
    construction_toss(construction, "go", (chance_t){1, 2}, GOAL, 3);
    CONSTRUCTION_STATE(construction, 0, 0, SET_TRUE, 0, 0, 0);
    construction_toss(construction, "go", (chance_t){9, 10}, 1, LONGEST_DISTANCE);
}

/* Clause j, from 0, has a path of 8j + 1 states for each value. */
static uint32_t clause_path(uint32_t j, uint32_t value) {
    return FIRST_PATH + SLOT * j * (j - 1) + 2 * j + (value == SET_TRUE ? SLOT * j + 1 : 0);
}

static void add_clause_path(construction_t *construction, uint32_t n, uint32_t j, uint32_t value) {
    for (uint32_t at = 0; at <= SLOT * j; at++) {
        CONSTRUCTION_STATE(construction, 0, 0, value, j + 1, SLOT * n + 3 + at, 0);
        construction_move(construction, "go", at < SLOT * j ? construction->next : exit_for(value));
    }
}

/* The states from which a variable with a value goes on to one of its clauses. */
static uint32_t junction(uint32_t n, uint32_t variable, uint32_t value) {
    return clause_path(n, SET_FALSE) + 2 * (variable - 1) + (value == SET_TRUE);
}

static void add_junction(construction_t *construction, const mssp_formula *formula,
                         uint32_t variable, uint32_t value) {
    uint32_t n = mssp_formula_clauses(formula), paths[OCCURRENCES], found = 0;
    for (uint32_t j = 0; j < n && found < OCCURRENCES; j++) {
        if (clause_has(mssp_formula_clause(formula, j), (int32_t)variable)) {
            paths[found++] = clause_path(j, value);
        }
    }
    CONSTRUCTION_STATE(construction, 0, variable, value, 0, SLOT * n + 2, 0);
    construction_uniform(construction, "go", paths, found);
}

static void add_variable_path(construction_t *construction, uint32_t n, uint32_t agent,
                              uint32_t variable, uint32_t value) {
    uint32_t opposite = value == SET_TRUE ? SET_FALSE : SET_TRUE;
    for (uint32_t at = 0; at < SLOT * n; at++) {
        CONSTRUCTION_STATE(construction, agent, variable, value, 0, at + 2, 0);
        if (at == SLOT * (variable - 1)) {
            construction_toss(construction, "go", (chance_t){1, (uint64_t)SLOT * n * n},
                              construction->next, exit_for(agent == 1 ? value : opposite));
        } else {
            construction_move(construction, "go",
                              at + 1 < SLOT * n ? construction->next
                                                : junction(n, variable, value));
        }
    }
}

static void add_agent(construction_t *construction, uint32_t n, uint32_t agent) {
    uint32_t *forks = POOL_NEW(&construction->memory, uint32_t, n);
    if (!forks) {
        return;
    }
    for (uint32_t variable = 1; variable <= n; variable++) {
        forks[variable - 1] = construction->next;
        CONSTRUCTION_STATE(construction, agent, variable, UNSET, 0, 1, 0);
        construction_move(construction, "set_false", construction->next);
        construction_move(construction, "set_true", construction->next + SLOT * n);
        add_variable_path(construction, n, agent, variable, SET_FALSE);
        add_variable_path(construction, n, agent, variable, SET_TRUE);
    }
    CONSTRUCTION_STATE(construction, agent, 0, UNSET, 0, 0, 0);
    construction_start(construction);
    construction_uniform(construction, "draw", forks, n);
}

static void set_bound(mpq_t bound, unsigned long n) {
    static const long coefficients[] = {10240, 5760, 2944, 0, -96, 60, 59};
    mpz_ptr top = mpq_numref(bound), bottom = mpq_denref(bound);
    for (size_t i = 0; i < sizeof coefficients / sizeof *coefficients; i++) {
        mpz_mul_ui(top, top, n);
        mpz_set_si(bottom, coefficients[i]);
        mpz_add(top, top, bottom);
    }
    mpz_ui_pow_ui(bottom, n, 5);
    mpz_mul_ui(bottom, bottom, 3840);
    mpq_canonicalize(bound);
}

/* A variable in too many clauses is blamed on its fourth, and one in too few on its last. */
static mssp_status check_occurrences(const mssp_formula *formula, uint32_t variable,
                                     mssp_error *err) {
    static const char rule[] = "each variable must be in exactly three clauses";
    uint32_t found = 0, last = 0;
    for (uint32_t j = 0; j < mssp_formula_clauses(formula) && found <= OCCURRENCES; j++) {
        if (clause_has(mssp_formula_clause(formula, j), (int32_t)variable)) {
            found++;
            last = j;
        }
    }
    if (found == 0) {
        return FAIL(err, MSSP_ERR_INPUT, "variable %u is in no clause: %s", variable, rule);
    }
    static const char *const ranks[] = {"only", "second and last", NULL, "fourth"};
    if (found == OCCURRENCES) {
        return MSSP_OK;
    }
    char fault[MSSP_MESSAGE_SIZE];
    snprintf(fault, sizeof fault, "is the %s one with variable %u: %s", ranks[found - 1], variable,
             rule);
    return refuse_clause(formula, last, fault, err);
}

static mssp_status check_formula(const mssp_formula *formula, mssp_error *err) {
    for (uint32_t i = 0; i < mssp_formula_quantifiers(formula); i++) {
        mssp_quantifier quantifier = mssp_formula_quantifier(formula, i);
        if (quantifier.universal) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "variable %u is universal, which only the qbf gadget can express",
                        quantifier.variable);
        }
    }
    TRY(check_exactly_one(formula, err));
    uint64_t n = mssp_formula_clauses(formula);
    TRY(check_gadget_size(40 * n * n - 2 * n + 11, err));
    for (uint32_t variable = 1; variable <= mssp_formula_variables(formula); variable++) {
        TRY(check_occurrences(formula, variable, err));
    }
    return MSSP_OK;
}

mssp_status mssp_generate_sat(const mssp_formula *formula, mssp_gadget **out, mssp_error *err) {
    static const char *const names[] = {"agent", "variable", "value", "clause",
                                        "step",  "distance", NULL};
    *out = NULL;
    TRY(check_formula(formula, err));
    uint32_t n = mssp_formula_clauses(formula);
    construction_t construction = construction_begin(names, err);
    add_exits(&construction);
    for (uint32_t j = 0; j < n; j++) {
        add_clause_path(&construction, n, j, SET_FALSE);
        add_clause_path(&construction, n, j, SET_TRUE);
    }
    for (uint32_t variable = 1; variable <= n; variable++) {
        add_junction(&construction, formula, variable, SET_FALSE);
        add_junction(&construction, formula, variable, SET_TRUE);
    }
    add_agent(&construction, n, 1);
    add_agent(&construction, n, 2);
    RATIONAL(bound);
    set_bound(bound, n);
    return gadget_finish(&construction, bound, out);
}
