/* AutoHit with durations, against its own answer on the unrolled model and against other solvers.
 */
#include <stdio.h>

#include "timed.h"

/* Both descents begin at the same rule, but draw different noise around it. */
static void it_agrees_with_the_unrolled_model(void **unused) {
    (void)unused;
    size_t equal = 0, improved = 0;
    for (uint32_t seed = 0; seed < 40; seed++) {
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){6, 2 + seed % 3, 6, 0});
        mssp_instance *plain = unrolled(timed);
        const char *settings = "solver=autohit steps=200 rate=0.3 horizon=100";
        mssp_result *got = solve_with(timed, settings), *twin = solve_with(plain, settings);
        double expected = mssp_instance_tick(timed) * twin->value;
        assert_close(got->value, expected, 0.02);
        equal += isfinite(expected) && fabs(got->value - expected) < 1e-5 * expected;
        improved += got->value < got->baseline * (1 - 1e-4);
        mssp_result_free(got);
        mssp_result_free(twin);
        mssp_instance_free(plain);
        mssp_instance_free(timed);
    }
    assert_in_range(equal, 25, 40);
    assert_in_range(improved, 3, 40);
}

/* After one step from random logits, many rounded rules circle. */
static void the_value_is_the_strategys_with_instant_cycles(void **unused) {
    (void)unused;
    static const char *const settings[] = {"init=random steps=1", "init=sp steps=20",
                                           "init=lp steps=20 memory_states=2",
                                           "init=random steps=20 rate=5 memory_states=2"};
    for (uint32_t seed = 0; seed < 60; seed++) {
        timed_shape_t shape = {4 + seed % 5, 1 + seed % 3, 5, 65};
        mssp_instance *timed = random_timed_instance(seed, shape);
        char text[100];
        snprintf(text, sizeof text, "solver=autohit horizon=40 %s", settings[seed % 4]);
        mssp_result *got = solve_with(timed, text), *best = solve_with(timed, "solver=response");
        assert_value_is_the_strategys(timed, got);
        assert_at_most(best->lower_bound, got->value, 1e-10);
        assert_true(isfinite(got->value) || isinf(got->baseline));
        mssp_result_free(got);
        mssp_result_free(best);
        mssp_instance_free(timed);
    }
}

static void a_start_is_never_lost(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 30; seed++) {
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){7, 3, 6, seed % 2 * 50});
        mssp_result *start =
            solve_with(timed, seed % 3 ? "solver=response" : "solver=autohit steps=5");
        mssp_options *options = options_from("solver=autohit steps=5 memory_states=2");
        mssp_result *got = NULL;
        mssp_error err;
        mssp_options_set_start(options, start->strategy);
        assert_ok(mssp_solve(timed, options, &got, &err));
        assert_at_most(got->value, start->value, 1e-10);
        mssp_result_free(got);
        mssp_result_free(start);
        mssp_options_free(options);
        mssp_instance_free(timed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_the_unrolled_model),
        cmocka_unit_test(the_value_is_the_strategys_with_instant_cycles),
        cmocka_unit_test(a_start_is_never_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
