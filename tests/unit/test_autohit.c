#include "fixtures.h"

static double value_with(const mssp_instance *instance, const char *settings) {
    mssp_result *result = solve_with(instance, settings);
    double value = result->value;
    assert_value_is_the_strategys(instance, result);
    mssp_result_free(result);
    return value;
}

static void both_kernels_split_the_agents_at_a_fork(void **unused) {
    (void)unused;
    mssp_instance *instance = alike_agents(model_from(FORK), 2, 0, 5);
    assert_close(value_with(instance, "solver=autohit init=random"), 1.5, 1e-12);
    assert_close(value_with(instance, "solver=autohit init=random portable=true"), 1.5, 1e-12);
    mssp_instance_free(instance);
}

/* The second agent arrives after exactly 4 steps. The first reaches a fork after 1 step or 2. Its
 * sure way takes 2 more, which gains nothing the second time; the other arrives at once or never.
 */
static void memory_stands_in_for_a_clock(void **unused) {
    (void)unused;
    const uint32_t goal = 4;
    const mssp_agents groups[] = {{1, 0, &goal, 1}, {1, 6, &goal, 1}};
    mssp_instance *instance = instance_from(
        model_from("0 1:1/2 2:1/2; 1 2:1; 2 3:1; 2 4:0.4 5:0.6; 3 4:1; 6 7:1; 7 8:1; 8 3:1"),
        groups, 2);
    assert_close(value_with(instance, "solver=autohit init=random"), 3.4, 1e-6);
    assert_close(value_with(instance, "solver=autohit init=random memory_states=2 restarts=3"), 3.3,
                 1e-6);
    assert_close(value_with(instance, "solver=response"), 3.3, 1e-12);
    mssp_instance_free(instance);
}

static void restarts_never_hurt(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){10, 5, 0.4, 3}, 4);
    assert_at_most(value_with(instance, "solver=autohit init=random steps=50 restarts=4"),
                   value_with(instance, "solver=autohit init=random steps=50"), 0);
    mssp_instance_free(instance);
}

/* Within two terms, a gamble that may never arrive looks better than the sure way. */
static void a_short_horizon_cannot_make_the_value_infinite(void **unused) {
    (void)unused;
    mssp_instance *instance = alike_agents(model_from("0 1:1; 0 2:0.9 3:0.1; 1 2:1"), 2, 0, 2);
    assert_at_most(value_with(instance, "solver=autohit init=random horizon=2"), 2, 1e-12);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_kernels_split_the_agents_at_a_fork),
        cmocka_unit_test(memory_stands_in_for_a_clock),
        cmocka_unit_test(restarts_never_hurt),
        cmocka_unit_test(a_short_horizon_cannot_make_the_value_infinite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
