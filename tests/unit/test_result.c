/* What happens to bounds on their way from an answer into a result. */
#include <stdio.h>

#include "fixtures.h"
#include "solve/result.h"

static mssp_status publish(uint32_t agents, answer_t answer, double *bound, mssp_error *err) {
    mssp_options options = options_defaults();
    mssp_instance *instance = alike_agents(model_from("0 1:1"), 1, 0, 1);
    budget_t budget = budget_start(options_limits(&options));
    problem_t problem = {
        .instance = instance, .options = &options, .agents = agents, .budget = &budget};
    mssp_result *result = NULL;
    history_t history = {.method = SERVICE_RESPONSE};
    mssp_status status = publish_result(&problem, &answer, &history, INFINITY, &result, err);

    mssp_instance_free(instance);
    TRY(status);
    *bound = result->lower_bound;
    mssp_result_free(result);
    return MSSP_OK;
}

static void a_bound_above_the_value_is_an_internal_error(void **state) {
    (void)state;
    mssp_error err;
    double bound = 0, above = 10 * (1 + 1e-9);
    const struct {
        uint32_t agents;
        answer_t answer;
        const char *words;
    } cases[] = {
        {2, {.value = {10, 10}, .bounds[MSSP_SCOPE_AUTONOMOUS].value = above}, "lower_bound"},
        {2, {.value = {10, 10}, .bounds[MSSP_SCOPE_ALL].value = above}, "coordinated_bound"},
        {2, {.value = {above, 10}}, "value_lower"},
        {2, {.value = {10, 10}, .bounds[MSSP_SCOPE_AUTONOMOUS].value = INFINITY}, "internal error"},
        {2, {.value = {10, 10}, .bounds[MSSP_SCOPE_ALL].value = NAN}, "internal error"},
        {1000000,
         {.value = {1e9, 1e9}, .bounds[MSSP_SCOPE_AUTONOMOUS].value = 1.001e9},
         "internal error"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_fails(publish(cases[i].agents, cases[i].answer, &bound, &err), MSSP_ERR_INTERNAL,
                     cases[i].words);
    }
}

static void a_crossing_by_rounding_is_clamped_and_then_lowered(void **state) {
    (void)state;
    mssp_error err;
    double bound = 0;
    answer_t answer = {.value = {10, 10}, .bounds[MSSP_SCOPE_AUTONOMOUS].value = 10 * (1 + 1e-12)};
    assert_ok(publish(2, answer, &bound, &err));
    assert_close(bound, 10 - 1e-12, 1e-15);
    answer.bounds[MSSP_SCOPE_AUTONOMOUS].value = 10 * (1 + 1e-9);
    assert_ok(publish(1000000, answer, &bound, &err));
    assert_close(bound, 10 - 1e-12, 1e-15);
}

static void an_exact_optimum_gets_no_margin(void **state) {
    (void)state;
    mssp_instance *instance = alike_agents(model_from(FORK), 2, 0, 5);
    mssp_result *result = solve_with(instance, "solver=coorhit exact=true");
    assert_true(result->lower_bound == 1.5 && result->coordinated_bound == 1.5);
    assert_true(result->value_lower == 1.5);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static void the_smallest_epsilon_is_met_with_the_margin(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        mssp_instance *instance = random_instance(seed, 5, 2);
        mssp_result *result = solve_with(instance, seed % 2 ? "solver=coorhit epsilon=1e-12"
                                                            : "solver=exhaustive epsilon=1e-12");
        if (result->outcome != MSSP_INFINITE) {
            assert_int_equal(result->outcome, MSSP_OPTIMAL);
            assert_true(result->lower_bound < result->value);
            assert_at_most(result->value, result->lower_bound, 1e-12);
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
}

/* Each agent arrives so rarely that a million of them still take many steps. */
static void a_million_agents_do_not_cross_by_rounding(void **state) {
    (void)state;
    for (unsigned rarity = 3000000; rarity < 1000000000; rarity *= 3) {
        char text[128];
        sprintf(text, "0 0:1/3 1:2/3; 1 0:1/7 1:%u/%u 2:1/%u; 2 2:1", rarity / 7 * 6 - 1,
                rarity / 7 * 7, rarity / 7 * 7);
        mssp_instance *instance = alike_agents(model_from(text), 1000000, 0, 2);
        mssp_result *result = solve_with(instance, "solver=lp");
        assert_close(result->lower_bound, result->value, 1e-6);
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bound_above_the_value_is_an_internal_error),
        cmocka_unit_test(a_crossing_by_rounding_is_clamped_and_then_lowered),
        cmocka_unit_test(an_exact_optimum_gets_no_margin),
        cmocka_unit_test(the_smallest_epsilon_is_met_with_the_margin),
        cmocka_unit_test(a_million_agents_do_not_cross_by_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
