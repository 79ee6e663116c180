/* The solvers against each other, against the definitions and against simulation. */
#include "fixtures.h"
#include "oracle.h"

static void check_order(const mssp_instance *instance, size_t *finite) {
    mssp_result *lp = solve_with(instance, "solver=lp"), *sp = solve_with(instance, "solver=sp");
    mssp_result *response = solve_with(instance, "solver=response");
    mssp_result *search = solve_with(instance, "solver=coorhit");
    mssp_result *program = solve_with(instance, "solver=coorhit-lp");
    mssp_result *descent = solve_with(instance, "solver=autohit steps=100");
    assert_close(search->value, program->value, 2e-9);
    assert_int_equal(search->outcome, isinf(lp->value) ? MSSP_INFINITE : MSSP_OPTIMAL);
    assert_int_equal(program->outcome, search->outcome);
    assert_at_most(lp->lower_bound, search->value, 1e-12);
    assert_at_most(search->lower_bound, program->value, 1e-12);
    assert_at_most(search->value, response->value, 1e-9);
    assert_at_most(response->coordinated_bound, search->value, 1e-12);
    assert_at_most(response->value, lp->value, 1e-12);
    assert_at_most(response->value, sp->value, 1e-12);
    assert_at_most(response->lower_bound, descent->value, 1e-12);
    assert_at_most(descent->value, lp->value, 1e-12);
    *finite += isfinite(lp->value) != 0;
    mssp_result *results[] = {lp, sp, response, search, program, descent};
    for (size_t i = 0; i < sizeof results / sizeof *results; i++) {
        assert_value_is_the_strategys(instance, results[i]);
        mssp_result_free(results[i]);
    }
}

static void values_are_in_order_on_random_models(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 0; seed < 240; seed++) {
        mssp_instance *instance = random_instance(seed, 5 + seed % 7, 1 + seed / 3 % 3);
        check_order(instance, &finite);
        mssp_instance_free(instance);
    }
    assert_in_range(finite, 100, 230);
}

static void values_are_in_order_on_cities(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 0; seed < 12; seed++) {
        mssp_instance *instance = city_instance((mssp_city){4, 3, 0.7, seed}, 2);
        check_order(instance, &finite);
        mssp_instance_free(instance);
    }
    assert_int_equal(finite, 12);
}

static void the_search_agrees_with_value_iteration(void **unused) {
    (void)unused;
    size_t compared = 0;
    for (uint32_t seed = 1000; seed < 1090; seed++) {
        mssp_instance *instance = random_instance(seed, 6, 1 + seed / 3 % 3);
        mssp_result *result = solve_with(instance, "solver=coorhit");
        if (result->value < 30) {
            assert_close(result->value, oracle_coordinated(instance), 2e-9);
            compared++;
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(compared > 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_in_order_on_random_models),
        cmocka_unit_test(values_are_in_order_on_cities),
        cmocka_unit_test(the_search_agrees_with_value_iteration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
