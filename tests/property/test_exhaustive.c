#include <stdlib.h>

#include "fixtures.h"
#include "oracle.h"

static void it_agrees_with_trying_every_profile(void **unused) {
    (void)unused;
    size_t compared = 0, improved = 0;
    for (uint32_t seed = 0; seed < 200; seed++) {
        mssp_instance *instance = random_instance(seed, 5 + (seed % 4 > 0), 2 + (seed % 4 == 0));
        mssp_result *result = solve_with(instance, "solver=exhaustive");
        double optimum = result->value < 6 ? oracle_memoryless(instance) : INFINITY;
        if (isfinite(optimum)) {
            mssp_result *exact = solve_with(instance, "solver=exhaustive exact=true");
            assert_close(result->value, optimum, 2e-9);
            assert_at_most(result->lower_bound, optimum, 1e-12);
            assert_close(exact->value, optimum, 1e-11);
            assert_int_equal(result->outcome, MSSP_OPTIMAL);
            assert_int_equal(exact->outcome, MSSP_OPTIMAL);
            assert_value_is_the_strategys(instance, result);
            assert_fraction_is_the_strategys(instance, exact);
            compared++;
            improved += result->value < result->baseline * 0.999;
            mssp_result_free(exact);
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(compared >= 81 && improved >= 6);
}

static void a_hopeless_search_is_refused_with_the_count(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = city_instance((mssp_city){30, 5, 0.3, 1}, 8);
    mssp_options *options = options_from("solver=exhaustive");
    mssp_result *result = NULL;
    assert_fails(mssp_solve(instance, options, &result, &err), MSSP_ERR_TOO_LARGE,
                 "e647 memoryless deterministic profiles");
    mssp_options_free(options);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_trying_every_profile),
        cmocka_unit_test(a_hopeless_search_is_refused_with_the_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
