/* Avoided states and the cap, in every solver and entry point, against a naive backward pass. */
#include <mssp/parts.h>
#include <mssp/product.h>
#include <mssp/question.h>
#include <stdlib.h>

#include "capped_oracle.h"

/* Takes over the instance. A NULL `cap` asks for the expected time. */
static mssp_instance *ask(mssp_instance *plain, const char *cap, const uint32_t *avoided,
                          uint32_t count) {
    mssp_error err;
    mssp_instance *asked = NULL;
    mssp_question question = {cap ? MSSP_QUESTION_CAP : MSSP_QUESTION_TIME, cap, avoided, count};
    assert_ok(mssp_instance_with_question(plain, &question, &asked, &err));
    mssp_instance_free(plain);
    return asked;
}

/* In steps, with durations, or with instant moves too. */
static mssp_instance *random_plain(uint32_t seed, uint32_t agents) {
    uint32_t states = 4 + seed % 3;
    return seed % 4 == 0 ? random_instance(seed, states, agents)
                         : random_timed_instance(
                               seed, (timed_shape_t){states, agents, 3, seed % 4 == 1 ? 0 : 35});
}

static mssp_instance *random_capped(uint32_t seed, uint32_t agents) {
    static const char *const caps[] = {"4", "10/3", "1/5", "6", "1", "2.75", "5"};
    return ask(random_plain(seed, agents), caps[seed % 7], &(uint32_t){seed / 5 % 4}, seed % 5 < 2);
}

/* Takes over the model, and returns its least expected reward. */
static double value_of_export(mssp_model *model) {
    mssp_error err;
    mssp_instance *untimed = alike_agents(model, 1, mssp_model_states(model) > 1, 0), *timed = NULL;
    assert_ok(mssp_instance_with_reward(untimed, 0, NULL, &timed, &err));
    mssp_result *result = solve_with(timed, "solver=lp");
    double value = result->value;
    mssp_result_free(result);
    mssp_instance_free(timed);
    mssp_instance_free(untimed);
    return value;
}

static void assert_every_entry_agrees(const mssp_instance *capped, const mssp_strategy *strategy,
                                      double value) {
    enum { STEPS = 16 };
    mssp_error err;
    mssp_interval interval;
    assert_ok(mssp_evaluate(capped, strategy, NULL, &interval, &err));
    assert_close(1 + interval.upper, 1 + value, 1e-9);
    mssp_model *chain = NULL;
    assert_ok(mssp_induced_model(capped, strategy, 0, NULL, &chain, &err));
    assert_close(1 + value_of_export(chain), 1 + value, 1e-9);
    double joint[STEPS], sum = 0, cap = mssp_instance_question_number(capped);
    assert_ok(mssp_survival(capped, strategy, STEPS, NULL, joint, NULL, &err));
    for (size_t t = 0; t < STEPS; t++) {
        sum += joint[t] * fmin(mssp_instance_tick(capped), cap);
    }
    assert_close(1 + sum, 1 + value, 1e-9);
    mssp_sample sample;
    assert_ok(mssp_simulate(capped, strategy, &(mssp_simulation){1000, 1000, 1}, &sample, &err));
    assert_at_most(fabs(sample.mean - value), 5 * sample.standard_error + 0.01 * cap, 0);
}

static void every_solver_encloses_the_naive_optimum(void **unused) {
    (void)unused;
    static const char *const solvers[] = {"solver=coorhit",
                                          "solver=coorhit-lp",
                                          "solver=coorhit exact=true",
                                          "solver=response",
                                          "solver=lp",
                                          "solver=sp",
                                          "solver=exhaustive",
                                          "solver=autohit steps=10"};
    size_t tables = 0;
    for (uint32_t seed = 0; seed < 84; seed++) {
        mssp_instance *capped = random_capped(seed, 2);
        double optimum = naive_capped_optimum(capped);
        for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
            mssp_result *result = solve_with(capped, solvers[i]);
            assert_at_most(1 + result->coordinated_bound, 1 + optimum, 1e-9);
            assert_at_most(1 + optimum, 1 + result->value, 1e-9);
            assert_at_most(result->value, mssp_instance_question_number(capped), 1e-9);
            if (i < 3) {
                assert_int_equal(result->outcome, MSSP_OPTIMAL);
                assert_close(1 + result->value, 1 + optimum, 2e-9);
            }
            if (result->exact) {
                assert_fraction_is_the_strategys(capped, result);
            }
            assert_int_equal(mssp_strategy_agents(result->strategy), 2);
            assert_every_entry_agrees(capped, result->strategy, result->value);
            tables += mssp_strategy_row_times(result->strategy) != NULL;
            mssp_result_free(result);
        }
        mssp_error err;
        mssp_model *product = NULL;
        assert_ok(mssp_product_model(capped, 0, NULL, &product, &err));
        assert_close(1 + value_of_export(product), 1 + optimum, 1e-9);
        mssp_instance_free(capped);
    }
    assert_true(tables >= 20);
}

static void one_agent_gets_an_optimal_plan(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 168; seed++) {
        mssp_instance *capped = random_capped(seed / 2, 1);
        mssp_result *result = solve_with(capped, seed % 2 ? "exact=true" : "solver=response");
        assert_int_equal(result->outcome, MSSP_OPTIMAL);
        assert_close(1 + result->value, 1 + naive_capped_optimum(capped), 2e-9);
        assert_null(mssp_strategy_table(result->strategy));
        assert_every_entry_agrees(capped, result->strategy, result->value);
        mssp_result_free(result);
        mssp_instance_free(capped);
    }
}

/* A distant cap changes no finite value, so the naive pass can check the expected time too. */
static void avoided_states_and_uncapped_tables_agree_with_a_distant_cap(void **unused) {
    (void)unused;
    size_t tables = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        uint32_t avoided = seed % 4;
        mssp_instance *instance = ask(random_plain(seed, 2), NULL, &avoided, 1);
        mssp_result *result = solve_with(instance, "solver=coorhit");
        instance = ask(instance, "150", &avoided, 1);
        if (result->value < 4) {
            mssp_error err;
            mssp_interval value;
            assert_close(1 + result->value, 1 + naive_capped_optimum(instance), 1e-6);
            assert_ok(mssp_evaluate(instance, result->strategy, NULL, &value, &err));
            assert_close(1 + value.upper, 1 + result->value, 1e-6);
            tables += mssp_strategy_table(result->strategy) != NULL;
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(tables >= 3);
}

static void bounds_with_rounded_durations_hold_for_the_true_ones(void **unused) {
    (void)unused;
    for (uint32_t seed = 1; seed < 60; seed += 4) {
        mssp_error err;
        mssp_instance *exact = random_capped(seed, 1 + seed / 4 % 2), *rounded = NULL;
        assert_ok(mssp_instance_with_reward(exact, 0, "0.4", &rounded, &err));
        mssp_result *result = solve_with(rounded, "solver=response");
        double optimum = naive_capped_optimum(exact);
        assert_at_most(1 + result->coordinated_bound, 1 + optimum, 1e-9);
        assert_at_most(1 + optimum, 1 + result->value, 1e-9);
        mssp_result_free(result);
        mssp_instance_free(rounded);
        mssp_instance_free(exact);
    }
}

static void assert_optimum(mssp_instance *instance, double expected) {
    mssp_result *result = solve_with(instance, "solver=response");
    assert_close(result->value, expected, 1e-9);
    assert_int_equal(result->outcome, isinf(expected) ? MSSP_INFINITE : MSSP_OPTIMAL);
    assert_int_equal(mssp_strategy_agents(result->strategy), mssp_instance_agents(instance));
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static mssp_instance *fork_agents(uint32_t agents, uint32_t start) {
    return alike_agents(model_from(FORK), agents, start, 5);
}

static void extreme_questions_have_their_values(void **unused) {
    (void)unused;
    assert_optimum(ask(fork_agents(2, 0), "0", NULL, 0), 0);
    assert_optimum(ask(fork_agents(2, 5), "3", &(uint32_t){5}, 1), 0);
    assert_optimum(ask(fork_agents(2, 0), NULL, &(uint32_t){0}, 1), INFINITY);
    assert_optimum(ask(fork_agents(2, 0), "7", &(uint32_t){0}, 1), 7);
    assert_optimum(ask(fork_agents(1, 0), NULL, (uint32_t[]){1, 5}, 2), 2.5);
    assert_optimum(ask(fork_agents(MSSP_MAX_AGENTS, 0), "3", NULL, 0), 1);

    /* State 1 is the target of an agent that cannot get there, and loses the other. */
    mssp_agents teams[] = {{1, 0, &(uint32_t){5}, 1}, {1, 2, &(uint32_t){1}, 1}};
    assert_optimum(ask(instance_from(model_from(FORK), teams, 2), NULL, &(uint32_t){1}, 1), 2.5);
    teams[1].start = 0;
    assert_optimum(ask(instance_from(model_from(FORK), teams, 2), NULL, &(uint32_t){1}, 1), 1);
}

/* Under a cap of 2.5 the sure route takes 2, and the gamble 1.75. */
static void the_parts_heed_the_cap(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *capped = ask(fork_agents(1, 0), "2.5", NULL, 0);
    mssp_result *baseline = solve_with(capped, "solver=lp");
    mssp_strategy *reply = NULL;
    assert_close(baseline->value, 2, 1e-12);
    assert_ok(mssp_best_reply(capped, baseline->strategy, 0, NULL, &reply, &err));
    assert_every_entry_agrees(capped, reply, 1.75);
    double logits[7] = {0}, gradient[7], objective = 0, floor[4];
    assert_ok(mssp_gradient(capped, logits, 10, NULL, &objective, gradient, &err));
    assert_close(objective, 1.875, 1e-9);
    assert_close(gradient[0], 0.0625, 1e-9);
    assert_ok(mssp_survival_bound(capped, 4, NULL, floor, &err));
    assert_close(floor[0] + floor[1] + floor[2] + floor[3], 1.5, 1e-9);
    mssp_strategy_free(reply);
    mssp_result_free(baseline);
    mssp_instance_free(capped);
}

static void a_table_with_times_can_start_a_solve_but_needs_a_cap(void **unused) {
    (void)unused;
    size_t tables = 0;
    for (uint32_t seed = 0; seed < 30; seed++) {
        mssp_error err;
        mssp_instance *instance = random_capped(seed, 2);
        mssp_result *first = solve_with(instance, "solver=coorhit-lp"), *second = NULL;
        mssp_options *options = options_from("solver=coorhit");
        mssp_options_set_start(options, first->strategy);
        assert_ok(mssp_solve(instance, options, &second, &err));
        assert_close(1 + second->value, 1 + first->value, 2e-9);
        instance = ask(instance, NULL, NULL, 0);
        if (mssp_strategy_row_times(first->strategy)) {
            mssp_interval value;
            assert_fails(mssp_evaluate(instance, first->strategy, NULL, &value, &err),
                         MSSP_ERR_INPUT, "made for a cap");
            tables++;
        }
        mssp_options_free(options);
        mssp_result_free(second);
        mssp_result_free(first);
        mssp_instance_free(instance);
    }
    assert_true(tables >= 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_solver_encloses_the_naive_optimum),
        cmocka_unit_test(one_agent_gets_an_optimal_plan),
        cmocka_unit_test(avoided_states_and_uncapped_tables_agree_with_a_distant_cap),
        cmocka_unit_test(bounds_with_rounded_durations_hold_for_the_true_ones),
        cmocka_unit_test(extreme_questions_have_their_values),
        cmocka_unit_test(the_parts_heed_the_cap),
        cmocka_unit_test(a_table_with_times_can_start_a_solve_but_needs_a_cap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
