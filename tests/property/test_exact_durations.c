/* Rationals and exported models with durations, against floating point and the unrolled model. */
#include <mssp/parts.h>
#include <mssp/product.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "multiagent/value/remainder.h"
#include "random_profile.h"
#include "timed.h"

static const char *spelled(const char *fraction) {
    return fraction ? fraction : "infinite";
}

/* One agent on an exported model, with its reward as the clock. Takes over the model. */
static mssp_instance *lone_agent(mssp_model *model) {
    mssp_error err;
    uint32_t reward = 0;
    assert_int_equal(mssp_model_rewards(model), 1);
    assert_ok(mssp_model_find_reward(model, "time", &reward, &err));
    mssp_instance *plain = alike_agents(model, 1, mssp_model_states(model) > 1, 0), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, reward, NULL, &timed, &err));
    mssp_instance_free(plain);
    return timed;
}

static bool have_same_values(const mssp_model *model, uint32_t left, uint32_t right) {
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        if (mssp_model_value(model, variable, left) != mssp_model_value(model, variable, right)) {
            return false;
        }
    }
    return true;
}

/* PRISM tells states apart by their variables. */
static void assert_states_differ(const mssp_model *model) {
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        for (uint32_t earlier = 0; earlier < state; earlier++) {
            assert_false(have_same_values(model, earlier, state));
        }
    }
}

static void assert_model_has_value(mssp_model *model, double value) {
    assert_states_differ(model);
    mssp_instance *alone = lone_agent(model);
    mssp_result *result = solve_with(alone, "solver=lp");
    assert_close(result->value, value, 1e-9);
    mssp_result_free(result);
    mssp_instance_free(alone);
}

static void assert_chain_has_value(const mssp_instance *timed, const mssp_strategy *strategy,
                                   unsigned flags, double value) {
    mssp_error err;
    mssp_model *chain = NULL;
    assert_ok(mssp_induced_model(timed, strategy, flags, NULL, &chain, &err));
    assert_int_equal(mssp_model_choices(chain), mssp_model_states(chain));
    assert_model_has_value(chain, value);
}

/* Sums the first terms of the value, and takes the others from the product. */
static double sum_with_remainder(const mssp_instance *instance, const mssp_strategy *profile,
                                 uint32_t ticks) {
    mssp_error err;
    mssp_options options = options_defaults();
    problem_t problem;
    cohorts_t cohorts;
    mssp_interval rest;
    double value = 0;
    if (is_over_at_start(instance)) {
        return 0;
    }
    open_problem_in_stages(&problem, instance, &options);
    assert_ok(cohorts_start(&cohorts, &problem, profile, &err));
    while (cohorts.time < ticks) {
        assert_ok(cohorts_step(&cohorts, &err));
        value += cohorts.survival;
    }
    assert_ok(profile_remainder(&cohorts, SIZE_MAX, problem.budget, &rest, &err));
    assert_close(rest.lower, rest.upper, 1e-10);
    pool_release(&cohorts.memory);
    problem_free(&problem);
    return value + rest.upper;
}

/* With most moves instant, many of these plans circle at some tick. */
static void any_profile_is_valued_alike(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 0; seed < 300; seed++) {
        uint32_t agents = seed % 10 == 9 ? 3 : 1 + (seed % 10 > 0);
        timed_shape_t shape = {agents == 3 ? 3 : 4, agents, 3, seed % 3 * 40};
        mssp_instance *timed = random_timed_instance(seed, shape);
        mssp_strategy *profile = random_profile(timed, seed);
        mssp_interval value;
        mssp_error err;
        char *fraction = NULL;
        double rounded = 0;
        assert_ok(mssp_evaluate(timed, profile, NULL, &value, &err));
        assert_ok(mssp_evaluate_exact(timed, profile, NULL, &fraction, &rounded, &err));
        assert_close(rounded, value.upper, 1e-10);
        assert_chain_has_value(timed, profile, seed / 2 % 2 * MSSP_PRODUCT_SYMMETRIC, rounded);
        double ticks = sum_with_remainder(timed, profile, DEPARTURE_TICKS + seed % 3);
        assert_close(ticks * mssp_instance_tick(timed), rounded, 1e-10);

        finite += fraction != NULL;
        free(fraction);
        mssp_strategy_free(profile);
        mssp_instance_free(timed);
    }
    assert_in_range(finite, 100, 290);
}

static void compare_with_floats(const mssp_instance *timed, const char *settings) {
    char exactly[80];
    snprintf(exactly, sizeof exactly, "%s exact=true", settings);
    mssp_result *rough = solve_with(timed, settings), *exact = solve_with(timed, exactly);
    assert_close(exact->value, rough->value, 2e-9);
    assert_at_most(rough->lower_bound, exact->value, 1e-12);
    assert_fraction_is_the_strategys(timed, exact);
    mssp_result_free(rough);
    mssp_result_free(exact);
}

static void solvers_agree_with_floating_point(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 60; seed++) {
        timed_shape_t shape = {seed % 2 ? 4 : 7, 1 + seed % 2, 3, seed % 3 * 35};
        mssp_instance *timed = random_timed_instance(seed, shape);
        compare_with_floats(timed, "solver=response");
        compare_with_floats(timed, "solver=exhaustive");
        compare_with_floats(timed, "solver=sp");
        compare_with_floats(timed, "solver=coorhit");
        mssp_instance_free(timed);
    }
}

static void the_optimum_is_that_of_the_unrolled_model(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 0; seed < 30; seed++) {
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){4, 2, 3, 0});
        mssp_instance *plain = unrolled(timed);
        mssp_result *got = solve_with(timed, "solver=coorhit exact=true");
        mssp_result *twin = solve_with(plain, "solver=coorhit exact=true");
        /* The unrolled model's conditional probabilities are rounded to doubles. */
        assert_close(got->value, mssp_instance_tick(timed) * twin->value, 1e-14);
        finite += got->exact != NULL;
        mssp_result_free(got);
        mssp_result_free(twin);
        mssp_instance_free(plain);
        mssp_instance_free(timed);
    }
    assert_in_range(finite, 15, 30);
}

/* A loose epsilon leaves the rationals to do the optimising. */
static void exported_models_confirm_the_optimum(void **unused) {
    (void)unused;
    size_t tables = 0;
    /* With seed 953, the own optima let a free instant move go before a forced one. */
    for (uint32_t seed = 880; seed < 1000; seed++) {
        timed_shape_t shape = {seed % 8 ? 5 : 3, seed % 8 ? 2 : 3, 3, seed % 3 * 35};
        mssp_instance *timed = random_timed_instance(seed, shape);
        mssp_result *poor = solve_with(timed, "solver=coorhit exact=true epsilon=1");
        mssp_result *good = solve_with(timed, "solver=coorhit-lp exact=true");
        assert_string_equal(spelled(poor->exact), spelled(good->exact));
        assert_fraction_is_the_strategys(timed, poor);
        mssp_error err;
        mssp_model *product = NULL;
        unsigned flags = seed % 2 * MSSP_PRODUCT_SYMMETRIC;
        assert_ok(mssp_product_model(timed, flags, NULL, &product, &err));
        assert_model_has_value(product, poor->value);
        assert_chain_has_value(timed, poor->strategy, flags, poor->value);
        assert_curve_sums_to_value(timed, poor);
        tables += poor->value < poor->baseline * (1 - 1e-9);
        mssp_result_free(poor);
        mssp_result_free(good);
        mssp_instance_free(timed);
    }
    assert_in_range(tables, 10, 120);
}

/* Two agents try again and again: one try in 10^9 succeeds and lasts 1, and the others last 3/2.
 */
static mssp_instance *rare_success(const char *reward_name) {
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0;
    assert_ok(mssp_builder_new(&builder, &err));
    assert_ok(mssp_builder_begin_choice(builder, 0, NULL, 0, &err));
    assert_ok(mssp_builder_add_edge(builder, 0, 0.999999999, &err));
    assert_ok(mssp_builder_add_edge(builder, 1, 1e-9, &err));
    assert_ok(mssp_builder_end_choice(builder, &err));
    assert_ok(mssp_builder_end_states(builder, 2, &err));
    assert_ok(mssp_builder_add_reward(builder, reward_name, &reward, &err));
    assert_ok(mssp_builder_set_state_reward(builder, reward, 0, "1", 1, &err));
    assert_ok(mssp_builder_set_transition_reward(builder, reward, (mssp_transition){0, 0, 0, 0},
                                                 "1/2", 3, &err));
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *plain = alike_agents(model, 2, 0, 1), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, reward, NULL, &timed, &err));
    mssp_instance_free(plain);
    return timed;
}

static void a_slow_profile_is_valued_in_full(void **unused) {
    (void)unused;
    mssp_instance *timed = rare_success("time");
    mssp_result *result = solve_with(timed, "solver=lp");
    double fails = 0.999999999 * 0.999999999, expected = 1 + 1.5 * fails / (2e-9 - 1e-18);
    assert_close(result->value, expected, 1e-10);
    assert_close(result->value_lower, expected, 1e-10);
    mssp_result_free(result);
    mssp_instance_free(timed);
}

static void the_exported_reward_is_named_by_an_identifier(void **unused) {
    (void)unused;
    const char *names[][2] = {{"minutes", "minutes"}, {"", "time"}, {"2nd leg", "_2nd_leg"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        mssp_instance *timed = rare_success(names[i][0]);
        mssp_model *product = NULL;
        mssp_error err;
        assert_ok(mssp_product_model(timed, 0, NULL, &product, &err));
        assert_string_equal(mssp_model_reward_name(product, 0), names[i][1]);
        mssp_model_free(product);
        mssp_instance_free(timed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_profile_is_valued_alike),
        cmocka_unit_test(solvers_agree_with_floating_point),
        cmocka_unit_test(the_optimum_is_that_of_the_unrolled_model),
        cmocka_unit_test(exported_models_confirm_the_optimum),
        cmocka_unit_test(a_slow_profile_is_valued_in_full),
        cmocka_unit_test(the_exported_reward_is_named_by_an_identifier),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
