#include <mssp/verdict.h>
#include <stdio.h>
#include <stdlib.h>

#include "fixtures.h"
#include "generate/exactly_one.h"

static bool satisfies(const mssp_formula *formula, bool exactly_one, uint32_t assignment) {
    for (uint32_t index = 0; index < mssp_formula_clauses(formula); index++) {
        mssp_clause clause = mssp_formula_clause(formula, index);
        uint32_t holding = 0;
        for (uint32_t i = 0; i < clause.count; i++) {
            holding +=
                (assignment >> (abs(clause.literals[i]) - 1) & 1) == (clause.literals[i] > 0);
        }
        if (holding == 0 || (exactly_one && holding > 1)) {
            return false;
        }
    }
    return true;
}

/* Folds the truth table from the innermost quantifier outwards. */
static bool is_true(const mssp_formula *formula, bool exactly_one) {
    uint32_t rows = 1U << mssp_formula_variables(formula);
    bool *table = malloc(rows * sizeof *table), found = false;
    assert_non_null(table);
    for (uint32_t row = 0; row < rows; row++) {
        table[row] = satisfies(formula, exactly_one, row);
    }
    for (uint32_t i = mssp_formula_quantifiers(formula); i-- > 0;) {
        mssp_quantifier quantifier = mssp_formula_quantifier(formula, i);
        for (uint32_t row = 0; row < rows; row++) {
            bool other = table[row ^ (1U << (quantifier.variable - 1))];
            table[row] = quantifier.universal ? table[row] && other : table[row] || other;
        }
    }
    for (uint32_t row = 0; row < rows; row++) {
        found = found || table[row];
    }
    free(table);
    return found;
}

static mssp_instance *labelled_instance(const mssp_model *model) {
    enum { MOST_AGENTS = 32 };
    mssp_agents agents[MOST_AGENTS];
    uint32_t label = 0, marked = 0, count = 0;
    assert_true(mssp_model_find_label(model, "goal", &label));
    const uint32_t *goal = mssp_model_label_states(model, label, &marked);
    for (char name[32]; count < MOST_AGENTS; count++) {
        snprintf(name, sizeof name, "start%u", count + 1);
        if (!mssp_model_find_label(model, name, &label)) {
            break;
        }
        agents[count] = (mssp_agents){1, *mssp_model_label_states(model, label, &marked), goal, 1};
    }
    return instance_from(mssp_model_retain(model), agents, count);
}

/* Frees the gadget. */
static void assert_decides(mssp_gadget *gadget, const char *settings, bool truth) {
    mssp_error err;
    mssp_instance *instance = labelled_instance(gadget->model);
    mssp_result *result = solve_with(instance, settings);
    mssp_verdict verdict = MSSP_VERDICT_UNKNOWN;
    assert_ok(mssp_result_verdict(result, gadget->bound, &verdict, NULL, &err));
    assert_int_equal(verdict, truth ? MSSP_VERDICT_YES : MSSP_VERDICT_NO);
    if (truth) {
        assert_string_equal(result->exact, gadget->bound);
    }
    mssp_result_free(result);
    mssp_instance_free(instance);
    mssp_gadget_free(gadget);
}

static void the_qbf_gadget_agrees_with_brute_force(void **unused) {
    (void)unused;
    mssp_error err;
    size_t seen[2] = {0};
    for (uint32_t seed = 0; seed < 120; seed++) {
        mssp_qbf_recipe recipe = {5 + seed % 2, 2 + seed % 4, seed % 3, true, false, seed};
        mssp_formula *formula = NULL;
        mssp_gadget *gadget = NULL;
        assert_ok(mssp_generate_qbf_formula(&recipe, &formula, &err));
        assert_ok(mssp_generate_qbf(formula, true, &gadget, &err));
        bool truth = is_true(formula, true);
        assert_decides(gadget, "solver=coorhit exact=true", truth);
        seen[truth]++;
        mssp_formula_free(formula);
    }
    assert_true(seen[false] >= 10 && seen[true] >= 10);
}

/* Few formulas of this size are unsatisfiable, so each verdict gets a quota. */
static void the_sat_gadget_agrees_with_brute_force(void **unused) {
    (void)unused;
    const uint32_t quota = 7;
    mssp_error err;
    size_t seen[2] = {0};
    for (uint32_t seed = 0; seed < 200; seed++) {
        mssp_sat_recipe recipe = {seed < 3 ? 3 + seed : 6, false, seed};
        mssp_formula *formula = NULL;
        assert_ok(mssp_generate_sat_formula(&recipe, &formula, &err));
        bool truth = is_true(formula, true);
        if (seen[truth]++ < quota) {
            mssp_gadget *gadget = NULL;
            assert_ok(mssp_generate_sat(formula, &gadget, &err));
            assert_decides(gadget, "solver=exhaustive exact=true", truth);
        }
        mssp_formula_free(formula);
    }
    assert_true(seen[false] >= quota && seen[true] >= quota);
}

static void planted_formulas_are_true(void **unused) {
    (void)unused;
    mssp_error err;
    for (uint32_t seed = 0; seed < 300; seed++) {
        bool exactly_one = seed % 2;
        uint32_t variables = 3 + seed % 7;
        mssp_qbf_recipe recipe = {variables,   40,   seed / 7 % (variables - 2),
                                  exactly_one, true, seed};
        mssp_formula *qbf = NULL, *sat = NULL;
        assert_ok(mssp_generate_qbf_formula(&recipe, &qbf, &err));
        assert_ok(mssp_generate_sat_formula(&(mssp_sat_recipe){3 + seed % 4 * 3, true, seed}, &sat,
                                            &err));
        assert_true(is_true(qbf, exactly_one));
        assert_true(is_true(sat, true));
        mssp_formula_free(qbf);
        mssp_formula_free(sat);
    }
}

/* Solving the gadget of even one ordinary clause is slow, so this stops at the exactly-one formula.
 * Every way to write a clause over three variables meets a prefix that varies with it. */
static void ordinary_clauses_keep_their_truth(void **unused) {
    (void)unused;
    static const int32_t choices[] = {1, -1, 2, -2, 3, -3};
    mssp_error err;
    size_t seen[2] = {0};
    for (uint32_t code = 0; code < 6 * 6 * 6; code++) {
        int32_t literals[] = {choices[code % 6], choices[code / 6 % 6], choices[code / 36]};
        mssp_formula *formula = NULL, *converted = NULL;
        assert_ok(mssp_formula_new(3, &formula, &err));
        for (uint32_t variable = 2 - (code % 5 > 0); variable <= 3; variable++) {
            mssp_quantifier quantifier = {variable, variable != code % 7};
            assert_ok(mssp_formula_add_quantifier(formula, quantifier, &err));
        }
        assert_ok(
            mssp_formula_add_clause(formula, literals, code % 11 < 2 ? code % 11 + 1 : 3, &err));
        assert_ok(to_exactly_one(formula, &converted, &err));
        bool truth = is_true(formula, false);
        assert_int_equal(is_true(converted, true), truth);
        seen[truth]++;
        mssp_formula_free(formula);
        mssp_formula_free(converted);
    }
    assert_true(seen[false] >= 30 && seen[true] >= 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_qbf_gadget_agrees_with_brute_force),
        cmocka_unit_test(the_sat_gadget_agrees_with_brute_force),
        cmocka_unit_test(planted_formulas_are_true),
        cmocka_unit_test(ordinary_clauses_keep_their_truth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
