/* A simplified strategy has the value that is reported, within the loss that was allowed. */
#include <mssp/deadline.h>
#include <mssp/question.h>
#include <stdio.h>
#include <string.h>

#include "model/strategy.h"
#include "timed.h"

/* One agent gambles for ever: at state 0 it arrives with 1/4, or waits at state 1. Alone it would
 * take the sure way through states 2 to 6. */
#define RETRIES                                                                                    \
    "0 2:1; 0 1:3/4 7:1/4; 1 0:1/5 1:4/5; 2 3:1; 3 4:1; 4 5:1; 5 6:9/10 0:1/10; 6 7:1; 7 7:1"

static mssp_instance *with_question(mssp_instance *plain, mssp_question question) {
    mssp_error err;
    mssp_instance *asked = NULL;
    assert_ok(mssp_instance_with_question(plain, &question, &asked, &err));
    mssp_instance_free(plain);
    return asked;
}

static mssp_instance *coarsened(mssp_instance *timed) {
    mssp_error err;
    mssp_instance *rounded = NULL;
    assert_ok(mssp_instance_with_reward(timed, 0, "0.7", &rounded, &err));
    mssp_instance_free(timed);
    return rounded;
}

/* Cities, and random models in steps, with durations, with instant moves, or rounded. */
static mssp_instance *random_asked(uint32_t seed) {
    static const mssp_question questions[] = {{.kind = MSSP_QUESTION_TIME},
                                              {.kind = MSSP_QUESTION_TIME},
                                              {.kind = MSSP_QUESTION_TIME},
                                              {.kind = MSSP_QUESTION_TIME},
                                              {.kind = MSSP_QUESTION_CAP, .number = "7"},
                                              {.kind = MSSP_QUESTION_DEADLINE, .number = "6"},
                                              {.kind = MSSP_QUESTION_CONFIDENCE, .number = "0.9"}};
    uint32_t agents = 2 + seed % 2, kind = seed % 5;
    timed_shape_t shape = {7, agents, 5, kind == 3 ? 30 : 0};
    mssp_instance *plain = kind == 0   ? city_instance((mssp_city){4, 3, 0.6, seed}, agents)
                           : kind == 1 ? random_instance(seed, 7, agents)
                                       : random_timed_instance(seed, shape);
    return with_question(kind == 4 ? coarsened(plain) : plain, questions[seed % 7]);
}

static size_t entries(const mssp_result *result) {
    strategy_size_t size = strategy_size(result->strategy);
    return size.plans + size.randomised_plans + size.departures + size.rows;
}

static void assert_reported_truly(const mssp_instance *instance, const mssp_result *result) {
    mssp_error err;
    mssp_interval value, chance;
    mssp_strategy *strategy = result->strategy;
    assert_ok(mssp_evaluate_chance(instance, strategy, NULL, &value, &chance, &err));
    assert_at_most(value.lower, result->value, 1e-10);
    assert_at_most(result->value_lower, value.upper, 1e-10);
    if (!mssp_instance_is_rounded(instance)) {
        assert_close(1 + value.upper, 1 + result->value, 1e-10);
    }
    if (!isnan(chance.lower)) {
        assert_close(1 + chance.lower, 1 + result->chance, 1e-10);
    }
}

/* Returns whether the strategy got smaller. */
static bool assert_within_loss(const mssp_instance *instance, const char *solver, double loss) {
    char settings[100];
    snprintf(settings, sizeof settings, "%s simplify=%g", solver, loss);
    mssp_result *found = solve_with(instance, solver), *simple = solve_with(instance, settings);
    assert_at_most(simple->value, found->value * (1 + loss), 1e-14);
    assert_close(simple->lower_bound, found->lower_bound, 1e-9);
    if (simple->outcome == MSSP_OPTIMAL) {
        assert_at_most(simple->value, simple->lower_bound, 1e-9);
    }
    if (mssp_instance_question(instance)->kind == MSSP_QUESTION_DEADLINE) {
        assert_at_most(found->chance, simple->chance * (1 + loss), 1e-14);
    }
    bool is_smaller = entries(simple) < entries(found);
    if (is_smaller && strstr(solver, "exact")) {
        assert_fraction_is_the_strategys(instance, simple);
    } else if (is_smaller) {
        assert_reported_truly(instance, simple);
    }
    mssp_result_free(found);
    mssp_result_free(simple);
    return is_smaller;
}

static void every_solver_keeps_within_the_loss(void **unused) {
    (void)unused;
    static const char *const solvers[] = {"solver=response effort=0.02",
                                          "solver=coorhit effort=0.02", "solver=autohit steps=20",
                                          "effort=0.02 exact=true"};
    static const double losses[] = {1e-9, 1e-3, 0.05};
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
        size_t smaller = 0;
        uint32_t seeds = i == 3 ? 36 : 72;
        for (uint32_t seed = 0; seed < seeds; seed++) {
            mssp_instance *instance = random_asked(i == 3 ? 2 * seed : seed);
            smaller += assert_within_loss(instance, solvers[i], losses[seed % 3]);
            mssp_instance_free(instance);
        }
        assert_true(smaller > 0);
    }
}

static void a_choice_that_holds_for_ever_moves_into_the_rule(void **unused) {
    (void)unused;
    mssp_instance *instance = alike_agents(model_from(RETRIES), 3, 0, 7);
    mssp_result *found = solve_with(instance, ""), *simple = solve_with(instance, "simplify=1e-8");
    assert_true(strategy_size(found->strategy).departures > 10);
    assert_true(strategy_size(simple->strategy).departures < 10);
    assert_non_null(strstr(simple->note, "simplified from"));
    assert_value_is_the_strategys(instance, simple);
    mssp_result_free(found);
    mssp_result_free(simple);
    mssp_instance_free(instance);
}

static void a_large_loss_buys_the_baseline(void **unused) {
    (void)unused;
    mssp_instance *instance = alike_agents(model_from(RETRIES), 3, 0, 7);
    mssp_result *simple = solve_with(instance, "solver=coorhit simplify=1");
    assert_int_equal(entries(simple), 1);
    assert_close(simple->value, simple->baseline, 1e-13);
    assert_int_equal(simple->outcome, MSSP_FEASIBLE);
    mssp_result_free(simple);
    mssp_instance_free(instance);
}

static void epsilon_decides_which_departures_are_kept(void **unused) {
    (void)unused;
    for (int has_deadline = 0; has_deadline <= 1; has_deadline++) {
        mssp_question question = {.kind =
                                      has_deadline ? MSSP_QUESTION_DEADLINE : MSSP_QUESTION_TIME,
                                  .number = has_deadline ? "62" : NULL};
        mssp_instance *instance =
            with_question(has_deadline ? city_instance((mssp_city){50, 5, 0.5, 1}, 2)
                                       : alike_agents(model_from(RETRIES), 3, 0, 7),
                          question);
        mssp_result *fine = solve_with(instance, "epsilon=1e-12");
        mssp_result *coarse = solve_with(instance, has_deadline ? "epsilon=0.1" : "epsilon=1e-5");
        assert_true(entries(coarse) < entries(fine));
        assert_at_most(coarse->value, fine->value, has_deadline ? 0.1 : 2e-5);
        assert_true(fine->outcome != MSSP_OPTIMAL || coarse->outcome == MSSP_OPTIMAL);
        assert_reported_truly(instance, coarse);
        mssp_result_free(fine);
        mssp_result_free(coarse);
        mssp_instance_free(instance);
    }
}

static void the_option_is_in_the_key_only_when_set(void **unused) {
    (void)unused;
    char key[MSSP_OPTIONS_KEY_SIZE];
    mssp_options *plain = options_from("solver=lp"), *set = options_from("solver=lp simplify=0.5");
    mssp_options_key(plain, key);
    assert_null(strstr(key, "simplify"));
    mssp_options_key(set, key);
    assert_non_null(strstr(key, "\"simplify\":0.5"));
    mssp_options_free(plain);
    mssp_options_free(set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_solver_keeps_within_the_loss),
        cmocka_unit_test(a_choice_that_holds_for_ever_moves_into_the_rule),
        cmocka_unit_test(a_large_loss_buys_the_baseline),
        cmocka_unit_test(epsilon_decides_which_departures_are_kept),
        cmocka_unit_test(the_option_is_in_the_key_only_when_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
