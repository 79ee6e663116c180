/* Rational arithmetic against floating point, and where floating point cannot see. */
#include <stdio.h>
#include <string.h>

#include "fixtures.h"

static void compare_with_floats(const mssp_instance *instance, const char *settings) {
    char exactly[80];
    snprintf(exactly, sizeof exactly, "%s exact=true", settings);
    mssp_result *rough = solve_with(instance, settings), *exact = solve_with(instance, exactly);
    assert_close(exact->value, rough->value, 2e-9);
    assert_at_most(exact->value, rough->value, 1e-12);
    assert_at_most(rough->lower_bound, exact->value, 1e-12);
    assert_fraction_is_the_strategys(instance, exact);
    mssp_result_free(rough);
    mssp_result_free(exact);
}

static void every_kind_of_strategy_is_valued_alike(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 72; seed++) {
        mssp_instance *instance = random_instance(seed, 5 + seed % 2, 1 + seed / 3 % 3);
        compare_with_floats(instance, "solver=coorhit");
        compare_with_floats(instance, "solver=response");
        compare_with_floats(instance, "solver=sp");
        if (mssp_instance_agents(instance) < 3) {
            compare_with_floats(instance,
                                seed % 9 ? "solver=autohit init=random steps=3"
                                         : "solver=autohit init=random steps=3 memory_states=2");
        }
        mssp_instance_free(instance);
    }
}

/* A loose epsilon leaves the rationals to do the optimising. */
static void the_optimum_does_not_depend_on_the_proposal(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 200; seed < 360; seed++) {
        mssp_instance *instance = seed % 8 ? random_instance(seed, 7, 2 + seed / 3 % 2)
                                           : city_instance((mssp_city){4, 3, 0.7, seed}, 2);
        mssp_result *poor = solve_with(instance, "solver=coorhit exact=true epsilon=1");
        mssp_result *good = solve_with(instance, "solver=coorhit-lp exact=true");
        if (good->exact) {
            assert_string_equal(poor->exact, good->exact);
            assert_int_equal(poor->outcome, MSSP_OPTIMAL);
            finite++;
        }
        mssp_result_free(poor);
        mssp_result_free(good);
        mssp_instance_free(instance);
    }
    assert_true(finite > 80);
}

static void a_gain_below_rounding_is_found(void **unused) {
    (void)unused;
    const char *model =
        "0 1:1/2 2:1/2; 0 1:0.499999999999999999999999999999 2:0.500000000000000000000000000001;"
        "0 1:1/2 2:1/2; 1 2:1";
    const char *cases[][2] = {
        {"solver=lp exact=true", "1499999999999999999999999999999/1000000000000000000000000000000"},
        {"solver=exhaustive exact=true", NULL},
        {"solver=coorhit exact=true", NULL},
    };
    const char *pair = "1249999999999999999999999999999000000000000000000000000000001/"
                       "1000000000000000000000000000000000000000000000000000000000000";
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_instance *instance = alike_agents(model_from(model), cases[i][1] ? 1 : 2, 0, 2);
        mssp_result *result = solve_with(instance, cases[i][0]);
        assert_string_equal(result->exact, cases[i][1] ? cases[i][1] : pair);
        assert_fraction_is_the_strategys(instance, result);
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_strategy_is_valued_alike),
        cmocka_unit_test(the_optimum_does_not_depend_on_the_proposal),
        cmocka_unit_test(a_gain_below_rounding_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
