/* Simulation with durations, against evaluation and against values found by hand. */
#include <stdlib.h>

#include "support/random.h"
#include "timed.h"

enum { RUNS = 1500, LONGEST_RUN = 2000 };

static mssp_sample sample_of(const mssp_instance *instance, const mssp_strategy *strategy,
                             uint64_t max_ticks) {
    mssp_error err;
    mssp_sample sample;
    assert_ok(
        mssp_simulate(instance, strategy, &(mssp_simulation){RUNS, max_ticks, 1}, &sample, &err));
    return sample;
}

/* Returns whether the value was small enough to compare. */
static bool compare_with_evaluation(const mssp_instance *instance, const mssp_strategy *strategy) {
    mssp_error err;
    mssp_interval value;
    assert_ok(mssp_evaluate(instance, strategy, NULL, &value, &err));
    if (value.upper < 20) {
        mssp_sample sample = sample_of(instance, strategy, LONGEST_RUN);
        assert_int_equal(sample.cut_off, 0);
        assert_true(fabs(sample.mean - value.upper) < 0.01 + 5 * sample.standard_error);
    }
    return value.upper < 20;
}

/* Some moves have the weight 10^-15, so some cycles are left only that rarely. */
static void add_random_plan(mssp_strategy *strategy, uint32_t agent, uint32_t memory,
                            random_source_t *random) {
    const mssp_model *model = mssp_strategy_model(strategy);
    size_t states = mssp_model_states(model), square = (size_t)memory * memory;
    double *weights = calloc(mssp_model_choices(model) * square, sizeof *weights);
    for (uint32_t pair = 0; pair < states * memory; pair++) {
        double *row = weights + mssp_model_first_choice(model, pair / memory) * square +
                      (size_t)(pair % memory) * memory;
        uint32_t moves = mssp_model_choice_count(model, pair / memory) * memory;
        double total = 0;
        for (uint32_t i = 0; i < moves; i++) {
            double weight = random_below(random, 2) ? 1e-15 : 1 + random_unit(random);
            total += row[i / memory * square + i % memory] = weight;
        }
        for (uint32_t i = 0; i < moves; i++) {
            row[i / memory * square + i % memory] /= total;
        }
    }
    mssp_error err;
    mssp_plan plan = {0};
    uint32_t index = 0;
    assert_ok(
        mssp_strategy_add_rule(strategy, &(mssp_rule){memory, NULL, weights}, &plan.rule, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &plan, &index, &err));
    assert_ok(mssp_strategy_assign(strategy, agent, index, &err));
    free(weights);
}

static void profiles_take_as_long_as_evaluation_says(void **unused) {
    (void)unused;
    size_t planned = 0, randomised = 0;
    for (uint32_t seed = 0; seed < 90; seed++) {
        timed_shape_t shape = {4 + seed % 5, 1 + seed / 3 % 3, 5, seed % 3 * 40};
        mssp_instance *timed = random_timed_instance(seed, shape);
        mssp_result *result = solve_with(timed, "solver=response");
        planned += compare_with_evaluation(timed, result->strategy);
        mssp_error err;
        mssp_strategy *profile = NULL;
        random_source_t random = random_seeded(seed);
        assert_ok(mssp_strategy_new(mssp_instance_model(timed), shape.agents, &profile, &err));
        for (uint32_t agent = 0; agent < shape.agents; agent++) {
            add_random_plan(profile, agent, 1 + seed % 2, &random);
        }
        randomised += compare_with_evaluation(timed, profile);
        mssp_strategy_free(profile);
        mssp_result_free(result);
        mssp_instance_free(timed);
    }
    assert_in_range(planned, 40, 90);
    assert_in_range(randomised, 30, 90);
}

static void tables_take_as_long_as_evaluation_says(void **unused) {
    (void)unused;
    size_t compared = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        timed_shape_t shape = {4 + seed % 5, 2 + seed / 3 % 2, 5, seed % 3 * 30};
        mssp_instance *timed = random_timed_instance(seed, shape);
        mssp_result *result = solve_with(timed, "solver=coorhit");
        const mssp_table *table = mssp_strategy_table(result->strategy);
        compared += table && table->rows > 0 && compare_with_evaluation(timed, result->strategy);
        mssp_result_free(result);
        mssp_instance_free(timed);
    }
    assert_in_range(compared, 10, 60);
}

/* Two agents go from state 0 to state 2: round the instant cycle with state 1 by choice 0, or
 * directly in 1.3 by choice 1. */
static mssp_instance *cycle_or_road(const char *resolution) {
    static const uint32_t moves[][2] = {{0, 1}, {0, 2}, {1, 0}, {2, 2}};
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0;
    assert_ok(mssp_builder_new(&builder, &err));
    for (size_t i = 0; i < sizeof moves / sizeof *moves; i++) {
        assert_ok(mssp_builder_begin_choice(builder, moves[i][0], NULL, 0, &err));
        assert_ok(mssp_builder_add_edge(builder, moves[i][1], 1, &err));
        assert_ok(mssp_builder_end_choice(builder, &err));
    }
    assert_ok(mssp_builder_end_states(builder, 3, &err));
    assert_ok(mssp_builder_add_reward(builder, "time", &reward, &err));
    assert_ok(mssp_builder_set_transition_reward(
        builder, reward, (mssp_transition){0, 1, MSSP_EVERY, MSSP_EVERY}, "1.3", 3, &err));
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *plain = alike_agents(model, 2, 0, 2), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, reward, resolution, &timed, &err));
    mssp_instance_free(plain);
    return timed;
}

/* The agents take these choices in state 0. */
static mssp_strategy *profile_of(const mssp_instance *instance, uint32_t first, uint32_t second) {
    mssp_error err;
    mssp_strategy *profile = NULL;
    assert_ok(mssp_strategy_new(mssp_instance_model(instance), 2, &profile, &err));
    for (uint32_t agent = 0, index = 0; agent < 2; agent++) {
        uint32_t choices[] = {agent == 0 ? first : second, 0, 0};
        mssp_plan plan = {0};
        assert_ok(
            mssp_strategy_add_rule(profile, &(mssp_rule){1, choices, NULL}, &plan.rule, &err));
        assert_ok(mssp_strategy_add_plan(profile, &plan, &index, &err));
        assert_ok(mssp_strategy_assign(profile, agent, index, &err));
    }
    return profile;
}

static void an_agent_that_circles_stops_nobody(void **unused) {
    (void)unused;
    mssp_instance *timed = cycle_or_road(NULL);
    mssp_strategy *one = profile_of(timed, 0, 1), *both = profile_of(timed, 0, 0);
    assert_close(sample_of(timed, one, UINT64_MAX).mean, 1.3, 1e-12);
    assert_int_equal(sample_of(timed, both, 10).cut_off, RUNS);
    assert_close(sample_of(timed, both, 10).mean, 13, 1e-12);
    mssp_strategy_free(one);
    mssp_strategy_free(both);
    mssp_instance_free(timed);
}

static void time_is_true_and_the_limit_counts_ticks(void **unused) {
    (void)unused;
    mssp_instance *timed = cycle_or_road("0.5");
    mssp_strategy *profile = profile_of(timed, 1, 1);
    assert_close(sample_of(timed, profile, 3).mean, 1.3, 1e-12);
    assert_int_equal(sample_of(timed, profile, 2).cut_off, RUNS);
    assert_close(sample_of(timed, profile, 2).mean, 1, 1e-12);
    mssp_strategy_free(profile);
    mssp_instance_free(timed);
}

/* The table makes one instant move and ends. */
static void a_table_lasts_rounded_time(void **unused) {
    (void)unused;
    static const uint32_t teams[] = {0, 1}, states[] = {0, 0}, progress[] = {0, 0};
    static const uint32_t choices[] = {0, MSSP_WAIT};
    mssp_error err;
    mssp_instance *timed = cycle_or_road("0.5");
    mssp_strategy *strategy = profile_of(timed, 0, 1);
    assert_ok(mssp_strategy_set_clock(strategy, mssp_instance_clock(timed), &err));
    assert_ok(mssp_strategy_set_timed_table(strategy, &(mssp_table){1, teams, states, choices},
                                            progress, &err));
    assert_close(sample_of(timed, strategy, 3).mean, 1.5, 1e-12);
    mssp_strategy_free(strategy);
    mssp_instance_free(timed);
}

static void a_table_that_circles_keeps_everybody_waiting(void **unused) {
    (void)unused;
    static const uint32_t teams[] = {0, 1}, states[] = {0, 0, 1, 0}, progress[] = {0, 0, 0, 0};
    static const uint32_t choices[] = {0, MSSP_WAIT, 0, MSSP_WAIT};
    mssp_error err;
    mssp_sample sample;
    mssp_instance *timed = cycle_or_road(NULL);
    mssp_strategy *strategy = profile_of(timed, 1, 1);
    assert_ok(mssp_strategy_set_clock(strategy, mssp_instance_clock(timed), &err));
    assert_ok(mssp_strategy_set_timed_table(strategy, &(mssp_table){2, teams, states, choices},
                                            progress, &err));
    assert_ok(mssp_simulate(timed, strategy, &(mssp_simulation){2, 10, 1}, &sample, &err));
    assert_int_equal(sample.cut_off, 2);
    mssp_strategy_free(strategy);
    mssp_instance_free(timed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(profiles_take_as_long_as_evaluation_says),
        cmocka_unit_test(tables_take_as_long_as_evaluation_says),
        cmocka_unit_test(an_agent_that_circles_stops_nobody),
        cmocka_unit_test(time_is_true_and_the_limit_counts_ticks),
        cmocka_unit_test(a_table_lasts_rounded_time),
        cmocka_unit_test(a_table_that_circles_keeps_everybody_waiting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
