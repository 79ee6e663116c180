/* Durations that are no multiples of the tick. */
#include <mssp/builder.h>
#include <mssp/evaluate.h>
#include <string.h>

#include "histograms.h"
#include "multiagent/value/drift.h"
#include "timed.h"
#include "transform/regrid.h"

static mssp_instance *with_resolution(const mssp_instance *timed, const char *resolution) {
    mssp_instance *rounded = NULL;
    mssp_error err;
    assert_ok(mssp_instance_with_reward(timed, 0, resolution, &rounded, &err));
    return rounded;
}

/* The true durations are halves here, so the instance with that tick knows the truth. */
static void check_bracket(const mssp_instance *timed, const char *resolution, size_t *clocked) {
    mssp_instance *rounded = with_resolution(timed, resolution);
    mssp_result *truth = solve_with(timed, "solver=response");
    mssp_result *result = solve_with(rounded, "solver=response");
    assert_at_most(result->lower_bound, truth->value, 1e-12);
    assert_at_most(truth->lower_bound, result->value, 1e-12);
    assert_at_most(result->value, result->baseline, 1e-12);
    assert_close(result->value_lower, result->value, 0.05);
    if (mssp_instance_agents(timed) == 1) {
        assert_close(result->value, truth->value, 1e-12);
        assert_int_equal(result->outcome, truth->outcome);
    }
    mssp_error err;
    mssp_interval value;
    assert_ok(mssp_evaluate(rounded, result->strategy, NULL, &value, &err));
    assert_close(value.upper, result->value, 1e-11);
    if (mssp_strategy_clock(result->strategy)) {
        mssp_sample sample;
        assert_ok(mssp_simulate(rounded, result->strategy, &(mssp_simulation){20000, 100000, 1},
                                &sample, &err));
        assert_true(fabs(sample.mean - result->value) <=
                    5 * sample.standard_error + (result->value - result->value_lower));
        ++*clocked;
    }
    mssp_result_free(truth);
    mssp_result_free(result);
    mssp_instance_free(rounded);
}

static void bounds_speak_of_the_true_durations(void **unused) {
    (void)unused;
    size_t clocked = 0;
    for (uint32_t seed = 0; seed < 24; seed++) {
        timed_shape_t shape = {5 + seed % 4, 1 + seed % 3, 9, seed % 2 * 30};
        mssp_instance *timed = random_timed_instance(seed, shape);
        check_bracket(timed, seed % 4 < 2 ? "0.7" : "4/3", &clocked);
        mssp_instance_free(timed);
    }
    assert_in_range(clocked, 2, 24);
}

static mssp_interval value_in_tenths(const mssp_instance *rounded, const mssp_strategy *profile) {
    mssp_error err;
    mssp_options options = options_defaults();
    budget_t budget = budget_start(options_limits(&options));
    CLOSED_BY(subject_free) subject_t fine = subject_of(rounded, profile);
    CLOSED_BY(problem_free) problem_t problem = {0};
    evaluation_t found;
    assert_ok(regrid(&fine, 23, ROUND_UP, &budget, &err));
    open_problem(&problem, fine.instance, &options);
    assert_ok(evaluate_profile(&problem, fine.strategy, &found, &err));
    return (mssp_interval){found.value.lower / 23, found.value.upper / 23};
}

/* Returns whether the drift served. */
static bool check_drift(const mssp_instance *rounded, const mssp_strategy *profile,
                        double most_excess) {
    mssp_error err;
    mssp_options options = options_defaults();
    CLOSED_BY(problem_free) problem_t problem = {0};
    CLOSED_BY(subject_free) subject_t costed = subject_of(rounded, NULL);
    mssp_interval found = {0, INFINITY};
    bool is_done = false;
    open_problem(&problem, rounded, &options);
    assert_ok(regrid(&costed, 1, ROUND_NEAREST_WITH_COSTS, problem.budget, &err));
    assert_ok(value_by_drift(&problem, profile, instance_durations(costed.instance)->costs, &found,
                             &is_done, &err));
    if (is_done) {
        mssp_interval truth = value_in_tenths(rounded, profile);
        assert_at_most(found.lower, truth.upper, 1e-12);
        assert_at_most(truth.lower, found.upper, 1e-12);
        assert_at_most(found.upper, truth.upper, most_excess);
    }
    return is_done;
}

/* A tick of 2.3 is 23 tenths, and on that grid no duration is rounded. */
static void the_drift_encloses_the_true_value(void **unused) {
    (void)unused;
    unsigned served = 0, clocked = 0;
    for (uint32_t seed = 0; seed < 90; seed++) {
        uint32_t agents = 2 + seed % 5;
        mssp_instance *timed =
            seed % 3 ? histogram_roads(seed, (roads_shape_t){7, 4, 2, 3, 20}, agents)
                     : random_timed_instance(seed, (timed_shape_t){6, agents, 30, seed % 2 * 20});
        mssp_instance *rounded = with_resolution(timed, "2.3");
        mssp_result *result = solve_with(rounded, "effort=0");
        if (result->value > 0 && result->value < 200 &&
            check_drift(rounded, result->strategy, seed % 3 ? 0.01 : 0.2)) {
            served++;
            clocked += mssp_strategy_clock(result->strategy) != NULL;
        }
        mssp_result_free(result);
        mssp_instance_free(rounded);
        mssp_instance_free(timed);
    }
    assert_in_range(served, 60, 90);
    assert_in_range(clocked, 10, 90);
}

static void a_large_problem_is_bracketed_too(void **unused) {
    (void)unused;
    size_t clocked = 0;
    mssp_instance *timed = histogram_roads(1, (roads_shape_t){40, 3, 3, 4, 400}, 3);
    check_bracket(timed, "2.3", &clocked);
    assert_int_equal(clocked, 1);
    mssp_instance_free(timed);
}

/* Two agents, who from state 0 either walk to state 2 or gamble, at the risk of a detour. */
static mssp_instance *gamble(const char *walk, const char *ride, const char *detour) {
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0;
    assert_ok(mssp_builder_new(&builder, &err));
    for (uint32_t choice = 0; choice < 3; choice++) {
        assert_ok(mssp_builder_begin_choice(builder, choice / 2, NULL, 0, &err));
        assert_ok(mssp_builder_add_edge(builder, 2, 0.5, &err));
        assert_ok(mssp_builder_add_edge(builder, choice == 1 ? 1 : 2, 0.5, &err));
        assert_ok(mssp_builder_end_choice(builder, &err));
    }
    assert_ok(mssp_builder_end_states(builder, 3, &err));
    assert_ok(mssp_builder_add_reward(builder, "hours", &reward, &err));
    const char *texts[] = {walk, ride, detour};
    for (uint32_t choice = 0; choice < 3; choice++) {
        mssp_transition where = {choice / 2, choice % 2, MSSP_EVERY, MSSP_EVERY};
        assert_ok(mssp_builder_set_transition_reward(builder, 0, where, texts[choice],
                                                     strlen(texts[choice]), &err));
    }
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *plain = alike_agents(model, 2, 0, 2), *timed = with_resolution(plain, NULL);
    mssp_instance_free(plain);
    return timed;
}

static void digits_lost_in_a_file_do_not_spoil_the_tick(void **unused) {
    (void)unused;
    mssp_instance *timed = gamble("2", "0.3333333333333333", "6.666666666666667");
    assert_string_equal(mssp_instance_clock(timed)->tick, "1/3");
    const char *solvers[] = {"solver=response", "solver=coorhit"};
    for (size_t i = 0; i < 2; i++) {
        mssp_result *result = solve_with(timed, solvers[i]);
        assert_close(result->value, (1.0 / 3 + 2) / 2, 1e-12);
        assert_int_equal(result->outcome, MSSP_OPTIMAL);
        mssp_result_free(result);
    }
    mssp_instance_free(timed);
}

static void a_tick_is_chosen_and_said(void **unused) {
    (void)unused;
    mssp_instance *timed = gamble("2.718281828", "0.577215665", "9.869604401");
    assert_true(mssp_instance_is_rounded(timed));
    mssp_result *result = solve_with(timed, "solver=response");
    double truth = (2.718281828 + 0.577215665) / 2;
    assert_true(result->lower_bound <= truth && truth <= result->value);
    assert_true(result->rounding > 0 && result->rounding < 0.005 * truth);
    assert_non_null(strstr(result->note, "rounded ticks of 0.002"));
    mssp_result_free(result);

    mssp_error err;
    mssp_options *options = options_from("solver=coorhit");
    assert_fails(mssp_solve(timed, options, &result, &err), MSSP_ERR_TOO_LARGE,
                 "--resolution 0.002");
    mssp_instance *rounded = with_resolution(timed, "0.5");
    assert_ok(mssp_solve(rounded, options, &result, &err));
    assert_close(result->value, (2.5 + 0.5) / 2, 1e-12);
    assert_non_null(strstr(result->note, "that of the rounded model"));
    mssp_result_free(result);
    mssp_options_free(options);
    mssp_instance_free(rounded);
    mssp_instance_free(timed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_speak_of_the_true_durations),
        cmocka_unit_test(the_drift_encloses_the_true_value),
        cmocka_unit_test(a_large_problem_is_bracketed_too),
        cmocka_unit_test(digits_lost_in_a_file_do_not_spoil_the_tick),
        cmocka_unit_test(a_tick_is_chosen_and_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
