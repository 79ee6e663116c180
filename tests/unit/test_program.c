/* GLPK aborts on any error unless it is guarded. */
#include <glpk.h>

#include "fixtures.h"
#include "model/options.h"
#include "numeric/linear_program.h"

static mssp_status solve_small(const mssp_options *options, int entries, double *x,
                               mssp_error *err) {
    linear_program_t lp = {0};
    budget_t budget = budget_start(options_limits(options));
    program_add_column(&lp, 1, INFINITY);
    program_add_row(&lp, 3);
    for (int i = 0; i < entries; i++) {
        program_add_entry(&lp, 0, 0, 2);
    }
    mssp_status status = program_solve(&lp, &budget, x, NULL, err);
    program_free(&lp);
    return status;
}

static void a_fatal_error_is_a_status(void **state) {
    (void)state;
    mssp_error err;
    mssp_options options = options_defaults();
    double x = 0;
    assert_fails(solve_small(&options, 2, &x, &err), MSSP_ERR_NUMERIC, "duplicate");
    assert_ok(solve_small(&options, 1, &x, &err));
    assert_close(x, 1.5, 0);
}

static void so_is_running_out_of_memory(void **state) {
    (void)state;
    mssp_error err;
    mssp_result *result = NULL;
    mssp_options *options = options_from("solver=coorhit-lp");
    mssp_instance *instance = city_instance((mssp_city){8, 5, 1, 1}, 2);
    glp_mem_limit(1);
    assert_fails(mssp_solve(instance, options, &result, &err), MSSP_ERR_MEMORY, "GLPK");
    mssp_instance_free(instance);
    mssp_options_free(options);
}

static bool solve_meanwhile(void *entries, const mssp_progress *progress) {
    (void)progress;
    mssp_options options = options_defaults();
    solve_small(&options, *(int *)entries, NULL, NULL);
    return false;
}

static void a_monitor_may_use_glpk_too(void **state) {
    (void)state;
    mssp_error err;
    mssp_options options = options_defaults();
    int entries = 1;
    double x = 0;
    mssp_options_set_monitor(&options, solve_meanwhile, &entries);
    assert_ok(solve_small(&options, 1, &x, &err));
    assert_close(x, 1.5, 0);
    entries = 2;
    assert_fails(solve_small(&options, 1, &x, &err), MSSP_ERR_NUMERIC, "the monitor");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_fatal_error_is_a_status),
                                       cmocka_unit_test(so_is_running_out_of_memory),
                                       cmocka_unit_test(a_monitor_may_use_glpk_too)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
