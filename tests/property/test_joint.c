/* One agent on an exported model must be worth what all agents are worth on the original. */
#include <mssp/product.h>

#include "fixtures.h"

static void expect_value_of(mssp_model *joint, const mssp_result *expected) {
    uint32_t init = 0, goal = 0, count = 0;
    assert_true(mssp_model_find_label(joint, "init", &init));
    assert_true(mssp_model_find_label(joint, "goal", &goal));
    assert_int_equal(mssp_model_notes(joint), 0);
    mssp_instance *alone = alike_agents(joint, 1, *mssp_model_label_states(joint, init, &count),
                                        *mssp_model_label_states(joint, goal, &count));
    mssp_result *result = solve_with(alone, "solver=lp");
    assert_close(result->value, expected->value, 2e-9);
    mssp_result_free(result);
    mssp_instance_free(alone);
}

static void check_instance(mssp_instance *instance, unsigned flags) {
    const char *solvers[] = {"solver=coorhit", "solver=response",
                             "solver=autohit init=random steps=3 memory_states=2"};
    mssp_error err;
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers - (mssp_instance_agents(instance) > 2);
         i++) {
        mssp_result *result = solve_with(instance, solvers[i]);
        mssp_model *joint = NULL;
        assert_ok(mssp_induced_model(instance, result->strategy, flags, NULL, &joint, &err));
        assert_int_equal(mssp_model_choices(joint), mssp_model_states(joint));
        expect_value_of(joint, result);
        if (i == 0) {
            assert_ok(mssp_product_model(instance, flags, NULL, &joint, &err));
            expect_value_of(joint, result);
        }
        mssp_result_free(result);
    }
    mssp_instance_free(instance);
}

static void on_random_models(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 72; seed++) {
        check_instance(random_instance(seed, 6, 1 + seed / 3 % 3),
                       seed % 2 ? MSSP_PRODUCT_SYMMETRIC : 0);
    }
    check_instance(alike_agents(model_from(FORK), 2, 5, 5), 0);
}

static void a_huge_product_is_refused(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = city_instance((mssp_city){200, 5, 0.2, 1}, 7);
    mssp_options *options = options_from("memory_limit=4");
    mssp_model *joint = NULL;
    assert_fails(mssp_product_model(instance, 0, options, &joint, &err), MSSP_ERR_TOO_LARGE,
                 "passes the limit of 30000000 transitions");
    mssp_options_free(options);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_random_models),
        cmocka_unit_test(a_huge_product_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
