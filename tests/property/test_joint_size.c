/* The bound that refuses an export at once must never be above the size of the real one. */
#include <mssp/product.h>

#include "multiagent/export/size.h"
#include "timed.h"

static joint_size_t bound_for(const mssp_instance *instance, const mssp_strategy *strategy,
                              unsigned flags) {
    mssp_error err;
    mssp_options options = options_defaults();
    problem_t problem;
    joint_size_t size;
    open_problem_in_stages(&problem, instance, &options);
    assert_ok(least_joint_size(&problem, strategy, flags != 0, INFINITY, &size, &err));
    problem_free(&problem);
    return size;
}

/* Returns the bound's share of the states. */
static double check_bound(const mssp_instance *instance, const mssp_strategy *strategy,
                          unsigned flags) {
    mssp_error err;
    mssp_model *joint = NULL;
    assert_ok(strategy ? mssp_induced_model(instance, strategy, flags, NULL, &joint, &err)
                       : mssp_product_model(instance, flags, NULL, &joint, &err));
    joint_size_t size = bound_for(instance, strategy, flags);
    double states = mssp_model_states(joint) - 1;
    assert_at_most(size.states, states, 1e-12);
    /* Elsewhere the model joins transitions that the limit counts apart. */
    if (flags == 0 && !mssp_instance_clock(instance) &&
        (!strategy || mssp_strategy_rule(strategy, 0)->choices)) {
        assert_at_most(size.transitions, mssp_model_transitions(joint), 1e-12);
    }
    mssp_model_free(joint);
    return size.states / states;
}

static void the_bound_holds_and_is_often_close(void **unused) {
    (void)unused;
    size_t close = 0;
    for (uint32_t seed = 0; seed < 160; seed++) {
        mssp_instance *instance =
            seed % 2 ? random_instance(seed, 6, 2 + seed % 3 / 2)
                     : random_timed_instance(seed, (timed_shape_t){5, 2, 4, seed % 4 ? 30 : 0});
        mssp_result *result =
            solve_with(instance, seed % 5 ? "effort=0.01" : "solver=autohit init=random steps=1");
        for (unsigned flags = 0; flags <= MSSP_PRODUCT_SYMMETRIC && result->value > 0; flags++) {
            close += check_bound(instance, result->strategy, flags) > 0.5;
            close += check_bound(instance, NULL, flags) > 0.5;
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(close > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bound_holds_and_is_often_close)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
