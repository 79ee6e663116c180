/* Models whose values can be worked out by hand. */
#include <stdio.h>

#include "fixtures.h"

static const char *const OPTIMISERS[] = {"solver=response", "solver=coorhit", "solver=coorhit-lp"};

static void expect_optimum(mssp_instance *instance, double value) {
    for (size_t i = 0; i < sizeof OPTIMISERS / sizeof *OPTIMISERS; i++) {
        mssp_result *result = solve_with(instance, OPTIMISERS[i]);
        assert_close(result->value, value, 1e-10);
        assert_at_most(result->lower_bound, value, 1e-13);
        assert_int_equal(result->outcome == MSSP_INFINITE, isinf(value) != 0);
        assert_value_is_the_strategys(instance, result);
        mssp_result_free(result);
    }
    mssp_instance_free(instance);
}

static void a_second_agent_gambles(void **unused) {
    (void)unused;
    expect_optimum(alike_agents(model_from(FORK), 1, 0, 5), 2);
    expect_optimum(alike_agents(model_from(FORK), 2, 0, 5), 1.5);
    expect_optimum(alike_agents(model_from(FORK), 3, 0, 5), 1.25);
}

static void one_sure_agent_lets_the_others_risk_a_trap(void **unused) {
    (void)unused;
    expect_optimum(alike_agents(model_from("0 1:1/2 2:1/2"), 2, 0, 1), INFINITY);
    expect_optimum(alike_agents(model_from("0 1:1/2 2:1/2; 0 3:1; 3 4:1; 4 1:1"), 2, 0, 1), 2);
    expect_optimum(alike_agents(model_from("0 1:0.9 2:0.1; 0 0:0.5 1:0.5"), 1, 0, 1), 2);
}

static void edges_of_probability_zero_do_not_count(void **unused) {
    (void)unused;
    expect_optimum(alike_agents(model_from("0 1:1 2:0"), 1, 0, 1), 1);
    expect_optimum(alike_agents(model_from("0 0:1 1:0"), 1, 0, 1), INFINITY);
}

static void starting_on_a_target_takes_no_steps(void **unused) {
    (void)unused;
    mssp_instance *instance = alike_agents(model_from(FORK), 2, 5, 5);
    mssp_result *result = solve_with(instance, "");
    assert_close(result->value, 0, 0);
    assert_int_equal(result->outcome, MSSP_OPTIMAL);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static void slow_loops_lose_no_digits(void **unused) {
    (void)unused;
    const char *loop = "0 0:1; 0 0:0.9999999999 1:0.0000000001";
    expect_optimum(alike_agents(model_from(loop), 1, 0, 1), 1e10);
    expect_optimum(alike_agents(model_from(loop), 2, 0, 1), 1 / (2e-10 - 1e-20));
    expect_optimum(alike_agents(model_from("0 1:1; 1 0:0.9999999 2:0.0000001"), 3, 0, 2),
                   2 / (3e-7 - 3e-14 + 1e-21));
}

static void stiff_cycles_are_solved_to_the_last_digits(void **unused) {
    (void)unused;
    mssp_instance *instance =
        alike_agents(model_from("0 0:0.5 1:0.5; 0 2:0.99999 3:0.00001; 1 0:0.99999 3:0.00001; 1 "
                                "2:1; 2 0:0.5 1:0.5; 2 2:0.99999 4:0.00001;"
                                "3 0:0.99 4:0.01; 3 2:0.5 3:0.5; 4 3:0.999 5:0.001; 4 1:0.9 5:0.1"),
                     3, 0, 5);
    mssp_result *result = solve_with(instance, "solver=coorhit"),
                *exact = solve_with(instance, "solver=coorhit exact=true");
    assert_int_equal(result->outcome, MSSP_OPTIMAL);
    assert_close(result->value, exact->value, 1e-9);
    mssp_result_free(result);
    mssp_result_free(exact);
    mssp_instance_free(instance);
}

static void an_empty_city_is_crossed_straight(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){50, 5, 0, 1}, 1);
    assert_int_equal(mssp_model_choices(mssp_instance_model(instance)), 890);
    expect_optimum(instance, 49);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_second_agent_gambles),
        cmocka_unit_test(one_sure_agent_lets_the_others_risk_a_trap),
        cmocka_unit_test(edges_of_probability_zero_do_not_count),
        cmocka_unit_test(starting_on_a_target_takes_no_steps),
        cmocka_unit_test(slow_loops_lose_no_digits),
        cmocka_unit_test(stiff_cycles_are_solved_to_the_last_digits),
        cmocka_unit_test(an_empty_city_is_crossed_straight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
