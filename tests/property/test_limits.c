/* What must hold however a solve is stopped or spread over threads. */
#include <stdio.h>

#include "fixtures.h"

static bool stop_after_calls(void *context, const mssp_progress *progress) {
    int *calls_left = context;
    assert_at_most(progress->lower_bound, progress->value, 1e-9);
    return (*calls_left)-- <= 0;
}

static void check_stopped(const mssp_instance *instance, mssp_result *result,
                          const mssp_result *known) {
    assert_int_equal(result->outcome, MSSP_LIMIT);
    assert_non_null(result->note);
    assert_at_most(result->coordinated_bound, known->value, 1e-12);
    assert_true(isfinite(result->value) && result->lower_bound >= 39);
    assert_value_is_the_strategys(instance, result);
    mssp_result_free(result);
}

static void a_stopped_solver_returns_a_strategy_and_bounds(void **unused) {
    (void)unused;
    const char *endless[] = {
        "solver=response effort=1000000", "solver=autohit init=random steps=1000000000",
        "solver=exhaustive time_limit=1000", "solver=coorhit", "solver=coorhit exact=true"};
    mssp_error err;
    mssp_instance *instance = city_instance((mssp_city){40, 5, 0.3, 2}, 12);
    mssp_result *known = solve_with(instance, "");
    for (size_t i = 0; i < sizeof endless / sizeof *endless; i++) {
        mssp_options *options = options_from(endless[i]);
        for (int calls = 0; calls <= 9; calls += 3) {
            int calls_left = calls;
            mssp_result *result = NULL;
            mssp_options_set_monitor(options, stop_after_calls, &calls_left);
            assert_ok(mssp_solve(instance, options, &result, &err));
            check_stopped(instance, result, known);
        }
        mssp_options_free(options);
        char timed[80];
        snprintf(timed, sizeof timed, "%s time_limit=0.05", endless[i]);
        check_stopped(instance, solve_with(instance, timed), known);
    }
    mssp_result_free(known);
    mssp_instance_free(instance);
}

static void a_full_search_is_no_worse_than_response(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){40, 5, 0.3, 2}, 12);
    mssp_result *known = solve_with(instance, "");
    mssp_result *result = solve_with(instance, "solver=coorhit memory_limit=8");
    assert_at_most(result->value, known->value, 1e-12);
    check_stopped(instance, result, known);
    mssp_result_free(known);
    mssp_instance_free(instance);
}

static void threads_do_not_change_the_answer(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){30, 5, 0.3, 1}, 30);
    const char *solvers[] = {"solver=autohit init=random steps=40", "solver=response"};
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
        double first = 0;
        for (int threads = 1; threads <= 4; threads++) {
            char settings[80];
            snprintf(settings, sizeof settings, "%s threads=%d", solvers[i], threads);
            mssp_result *result = solve_with(instance, settings);
            first = threads == 1 ? result->value : first;
            assert_close(result->value, first, 0);
            mssp_result_free(result);
        }
    }
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stopped_solver_returns_a_strategy_and_bounds),
        cmocka_unit_test(a_full_search_is_no_worse_than_response),
        cmocka_unit_test(threads_do_not_change_the_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
