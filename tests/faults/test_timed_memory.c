/* Fails each allocation of solving and simulating on models with durations and instant cycles. */
#include <mssp/product.h>
#include <string.h>

#include "allocator.h"
#include "histograms.h"
#include "support/error.h"
#include "timed.h"

typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    double value, lower_bound;
    const char *resolution;
} expectation_t;

static mssp_status solve_and_simulate(const void *context, mssp_error *err) {
    const expectation_t *known = context;
    mssp_result *result = NULL;
    mssp_sample sample;
    TRY(mssp_solve(known->instance, known->options, &result, err));
    assert_close(result->value, known->value, 1e-12);
    assert_close(result->lower_bound, known->lower_bound, 1e-12);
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
                               .value = 0};
        mssp_error err;
        mssp_result *start = solve_with(known.instance, "solver=sp"), *result = NULL;
        mssp_options_set_start(known.options, start->strategy);
        assert_ok(mssp_solve(known.instance, known.options, &result, &err));
        known.value = result->value;
        known.lower_bound = result->lower_bound;
        fail_each_allocation("autohit with durations", solve_and_simulate, &known, 1);
        mssp_result_free(result);
        mssp_result_free(start);
        mssp_options_free(known.options);
        mssp_instance_free(known.instance);
    }
}

/* States 0 and 1 form an instant cycle with an exit, 1 and 2 one that an agent need never leave.
 * Two agents do best on different roads. */
static mssp_model *model_with_instant_cycles(void) {
    static const struct {
        uint32_t state, successors[2];
        const char *duration;
    } choices[] = {{0, {1, 1}, "0"}, {0, {4, 4}, "2.5"}, {1, {0, 2}, "0"}, {1, {2, 2}, "0"},
                   {2, {1, 1}, "0"}, {2, {3, 4}, "0.5"}, {3, {2, 4}, "4"}};
    enum { CHOICES = sizeof choices / sizeof *choices, STATES = 5 };
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0, timed[STATES] = {0};
    assert_ok(mssp_builder_new(&builder, &err));
    for (size_t i = 0; i < CHOICES; i++) {
        assert_ok(mssp_builder_begin_choice(builder, choices[i].state, NULL, 0, &err));
        assert_ok(mssp_builder_add_edge(builder, choices[i].successors[0], 0.5, &err));
        assert_ok(mssp_builder_add_edge(builder, choices[i].successors[1], 0.5, &err));
        assert_ok(mssp_builder_end_choice(builder, &err));
    }
    assert_ok(mssp_builder_end_states(builder, STATES, &err));
    assert_ok(mssp_builder_add_reward(builder, "time", &reward, &err));
    for (size_t i = 0; i < CHOICES; i++) {
        const char *text = choices[i].duration;
        mssp_transition where = {choices[i].state, timed[choices[i].state]++, MSSP_EVERY,
                                 MSSP_EVERY};
        assert_ok(
            mssp_builder_set_transition_reward(builder, reward, where, text, strlen(text), &err));
    }
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    return model;
}

/* Here the known instance counts steps. */
static mssp_status add_clock_and_solve(const void *context, mssp_error *err) {
    expectation_t known = *(const expectation_t *)context;
    const mssp_instance *plain = known.instance;
    TRY(mssp_instance_with_reward(plain, 0, known.resolution, &known.instance, err));
    mssp_status status = solve_and_simulate(&known, err);
    mssp_instance_free(known.instance);
    return status;
}

/* Takes over the instance, which counts steps. */
static void fail_with_clock(mssp_instance *plain, const char *settings, const char *resolution) {
    expectation_t known = {plain, options_from(settings), .resolution = resolution};
    mssp_error err;
    mssp_instance *timed = NULL;
    assert_ok(mssp_instance_with_reward(known.instance, 0, resolution, &timed, &err));
    assert_int_equal(mssp_instance_is_rounded(timed), resolution != NULL);
    mssp_result *result = solve_with(timed, settings);
    assert_true(isfinite(result->value));
    known.value = result->value;
    known.lower_bound = result->lower_bound;
    fail_each_allocation(settings, add_clock_and_solve, &known, 1);
    mssp_result_free(result);
    mssp_instance_free(timed);
    mssp_options_free(known.options);
    mssp_instance_free(known.instance);
}

static void fail_solving(const char *settings, const char *resolution) {
    fail_with_clock(alike_agents(model_with_instant_cycles(), 2, 0, 4), settings, resolution);
}

static void solving_with_true_durations(void **unused) {
    (void)unused;
    fail_solving("solver=response effort=0.1 exact=true", NULL);
    fail_solving("solver=coorhit exact=true", NULL);
}

static void solving_with_rounded_durations(void **unused) {
    (void)unused;
    fail_solving("solver=response effort=0.1", "3/4");
    fail_solving("solver=coorhit", "3/4");
}

static void proving_in_corridors(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_result *result = NULL;
    expectation_t known = {histogram_roads(3, (roads_shape_t){4, 4, 1, 2, 12}, 5),
                           options_from("effort=0 prove=true epsilon=1e-3 threads=1"), .value = 0};
    known.options->corridor_work = 0;
    assert_ok(mssp_solve(known.instance, known.options, &result, &err));
    known.value = result->value;
    known.lower_bound = result->lower_bound;
    fail_each_allocation("a proof in corridors", solve_and_simulate, &known, 1);
    mssp_result_free(result);
    mssp_options_free(known.options);
    mssp_instance_free(known.instance);
}

static void simplifying(void **unused) {
    (void)unused;
    fail_solving("solver=response effort=0 simplify=1e-3", NULL);
    fail_solving("solver=coorhit effort=0 simplify=1e-6", NULL);
}

static void fail_asking(const char *settings, mssp_question_kind kind, const char *number) {
    mssp_instance *plain = alike_agents(model_with_instant_cycles(), 3, 0, 4);
    fail_with_clock(ask_of_arrivals(plain, 2, kind, number), settings, NULL);
}

static void solving_for_several_arrivals(void **unused) {
    (void)unused;
    fail_asking("solver=response effort=0.1", MSSP_QUESTION_CVAR, "1/4");
    fail_asking("solver=coorhit", MSSP_QUESTION_TIME, NULL);
}

typedef struct {
    const mssp_instance *instance;
    const mssp_strategy *profile;
} planned_t;

static mssp_status export_plan(const void *context, mssp_error *err) {
    const planned_t *planned = context;
    mssp_model *chain = NULL;
    uint32_t label = 0;
    TRY(mssp_plan_model(planned->instance, planned->profile, 1, 6, NULL, &chain, err));
    assert_true(mssp_model_find_label(chain, "timely", &label));
    mssp_model_free(chain);
    return MSSP_OK;
}

static void exporting_a_plan(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *plain = alike_agents(model_with_instant_cycles(), 2, 0, 4), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, 0, NULL, &timed, &err));
    mssp_result *result = solve_with(timed, "effort=0");
    fail_each_allocation("a plan's chain", export_plan, &(planned_t){timed, result->strategy}, 1);
    mssp_result_free(result);
    mssp_instance_free(timed);
    mssp_instance_free(plain);
}

int main(void) {
    hook_libraries();
    const struct CMUnitTest tests[] = {cmocka_unit_test(solving_from_a_start),
                                       cmocka_unit_test(simplifying),
                                       cmocka_unit_test(proving_in_corridors),
                                       cmocka_unit_test(exporting_a_plan),
                                       cmocka_unit_test(solving_with_true_durations),
                                       cmocka_unit_test(solving_with_rounded_durations),
                                       cmocka_unit_test(solving_for_several_arrivals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
