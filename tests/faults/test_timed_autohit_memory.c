/* Fails each allocation of AutoHit and of simulation on a model with instant cycles. */
#include "allocator.h"
#include "support/error.h"
#include "timed.h"

typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    double value;
} expectation_t;

static mssp_status solve_and_simulate(const void *context, mssp_error *err) {
    const expectation_t *known = context;
    mssp_result *result = NULL;
    mssp_sample sample;
    TRY(mssp_solve(known->instance, known->options, &result, err));
    assert_close(result->value, known->value, 1e-12);
    mssp_status status = mssp_simulate(known->instance, result->strategy,
                                       &(mssp_simulation){3, 50, 1}, &sample, err);
    mssp_result_free(result);
    return status;
}

static void solving_from_a_start(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 3; seed++) {
        expectation_t known = {random_timed_instance(seed, (timed_shape_t){6, 2, 4, 70}),
                               options_from("solver=autohit steps=2 horizon=10 memory_states=2"),
                               0};
        mssp_error err;
        mssp_result *start = solve_with(known.instance, "solver=sp"), *result = NULL;
        mssp_options_set_start(known.options, start->strategy);
        assert_ok(mssp_solve(known.instance, known.options, &result, &err));
        known.value = result->value;
        fail_each_allocation("autohit with durations", solve_and_simulate, &known, 1);
        mssp_result_free(result);
        mssp_result_free(start);
        mssp_options_free(known.options);
        mssp_instance_free(known.instance);
    }
}

int main(void) {
    hook_libraries();
    const struct CMUnitTest tests[] = {cmocka_unit_test(solving_from_a_start)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
