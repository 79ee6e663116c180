#include "fixtures.h"

static const uint32_t FIRST_CHOICES[6] = {0};

static mssp_strategy *first_choices(const mssp_instance *instance) {
    mssp_error err;
    mssp_strategy *strategy = NULL;
    uint32_t index = 0;
    assert_ok(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance),
                                &strategy, &err));
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){1, FIRST_CHOICES, NULL}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    return strategy;
}

static void expect_worth(mssp_instance *instance, mssp_strategy *strategy, double value) {
    assert_value_is_the_strategys(instance, &(mssp_result){.value = value, .strategy = strategy});
    mssp_strategy_free(strategy);
    mssp_instance_free(instance);
}

static void a_departure_overrides_the_rule(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = alike_agents(model_from(FORK), 2, 0, 5);
    mssp_strategy *strategy = first_choices(instance);
    uint32_t plan = 0;
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0, 1, &(mssp_departure){0, 0, 1}},
                                     &plan, &err));
    assert_ok(mssp_strategy_assign(strategy, 1, plan, &err));
    assert_int_equal(mssp_strategy_move(strategy, 1, 0, 0, 0).choice, 1);
    assert_int_equal(mssp_strategy_move(strategy, 1, 1, 0, 0).choice, 0);
    expect_worth(instance, strategy, 1.5);
}

static void a_rule_may_randomise(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = alike_agents(model_from(FORK), 1, 0, 5);
    mssp_strategy *strategy = first_choices(instance);
    double weights[] = {0.25, 0.5, 1, 1, 1, 1, 1};
    mssp_rule rule = {1, NULL, weights};
    mssp_plan plan = {0};
    uint32_t index = 0;
    assert_fails(mssp_strategy_add_rule(strategy, &rule, &index, &err), MSSP_ERR_INPUT, "sum to 1");
    weights[1] = 0.75;
    assert_ok(mssp_strategy_add_rule(strategy, &rule, &plan.rule, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &plan, &index, &err));
    assert_ok(mssp_strategy_assign(strategy, 0, index, &err));
    expect_worth(instance, strategy, 0.25 * 2 + 0.75 * 2.5);
}

static void a_row_stands_for_its_permutations(void **unused) {
    (void)unused;
    mssp_error err;
    const uint32_t goal = 5, teams[] = {0, 0}, states[] = {2, 0}, choices[] = {0, 1};
    const mssp_agents groups[] = {{1, 0, &goal, 1}, {1, 2, &goal, 1}};
    mssp_instance *instance = instance_from(model_from(FORK), groups, 2);
    mssp_strategy *strategy = first_choices(instance);
    assert_ok(mssp_strategy_set_table(strategy, &(mssp_table){1, teams, states, choices}, &err));
    uint32_t found_choices[2];
    bool found = false;
    assert_ok(mssp_strategy_lookup(strategy, states, found_choices, &found, &err));
    assert_true(found);
    assert_memory_equal(found_choices, choices, sizeof choices);
    assert_ok(mssp_strategy_lookup(strategy, teams, found_choices, &found, &err));
    assert_false(found);
    expect_worth(instance, strategy, 0.5 * 1 + 0.5 * 3);
}

static void a_strategy_must_fit(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_interval value;
    uint32_t index = 0;
    mssp_instance *pair = alike_agents(model_from(FORK), 2, 0, 5);
    mssp_instance *trio = alike_agents(model_from(FORK), 3, 0, 5);
    mssp_instance *other = alike_agents(model_from("0 5:1"), 2, 0, 5);
    mssp_strategy *strategy = first_choices(pair);
    assert_fails(mssp_evaluate(trio, strategy, NULL, &value, &err), MSSP_ERR_INPUT,
                 "2 agents, not 3");
    assert_fails(mssp_evaluate(other, strategy, NULL, &value, &err), MSSP_ERR_INPUT,
                 "another model");
    assert_fails(mssp_strategy_add_plan(strategy, &(mssp_plan){0, 1, &(mssp_departure){0, 1, 1}},
                                        &index, &err),
                 MSSP_ERR_INPUT, "state 1 has no choice 1");
    mssp_instance_free(trio);
    mssp_instance_free(other);
    expect_worth(pair, strategy, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_departure_overrides_the_rule),
        cmocka_unit_test(a_rule_may_randomise),
        cmocka_unit_test(a_row_stands_for_its_permutations),
        cmocka_unit_test(a_strategy_must_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
