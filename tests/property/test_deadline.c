/* Deadlines and confidences, against a naive pass over the model and against known values. */
#include <mssp/deadline.h>
#include <mssp/parts.h>
#include <mssp/product.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "timed.h"

enum { TICKS = 40, MAX_STATES = 16, SWEEPS = 20000 };

/* The best chance of arriving from each state, for each number of ticks left. */
typedef double chances_t[TICKS + 1][MAX_STATES];

static double naive_choice(const mssp_instance *instance, chances_t chances, uint32_t left,
                           bool is_endless, uint32_t state, uint32_t choice) {
    const mssp_model *model = mssp_instance_model(instance);
    double sum = 0, total = 0;
    for (uint32_t b = 0; b < mssp_model_branches(model, state, choice); b++) {
        mssp_branch branch = mssp_model_branch(model, state, choice, b);
        uint32_t ticks = is_endless                      ? 0
                         : mssp_instance_clock(instance) ? branch_ticks(instance, state, choice, b)
                                                         : 1;
        sum += ticks <= left ? branch.weight * chances[left - ticks][branch.successor] : 0;
        total += branch.weight;
    }
    return sum / total;
}

/* Value iteration from below, in which circling counts as not arriving. */
static double naive_alone(const mssp_instance *instance, uint32_t agent, double ticks) {
    static chances_t chances;
    const mssp_model *model = mssp_instance_model(instance);
    uint32_t horizon = isinf(ticks) ? 0 : (uint32_t)ticks;
    for (uint32_t left = 0; left <= horizon; left++) {
        for (uint32_t s = 0; s < mssp_model_states(model); s++) {
            chances[left][s] = mssp_instance_is_target(instance, agent, s);
        }
        for (int sweep = 0, has_risen = 1; sweep < SWEEPS && has_risen; sweep++) {
            has_risen = 0;
            for (uint32_t s = 0; s < mssp_model_states(model); s++) {
                for (uint32_t c = 0; chances[left][s] < 1 && c < mssp_model_choice_count(model, s);
                     c++) {
                    double chance = naive_choice(instance, chances, left, isinf(ticks), s, c);
                    has_risen |= chance > chances[left][s];
                    chances[left][s] = fmax(chances[left][s], chance);
                }
            }
        }
    }
    return chances[horizon][mssp_instance_start(instance, agent)];
}

static double naive_miss(const mssp_instance *instance, double ticks) {
    double miss = 1;
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        miss *= 1 - naive_alone(instance, agent, ticks);
    }
    return miss;
}

static mssp_instance *asking(const mssp_instance *instance, mssp_question_kind kind,
                             const char *number) {
    mssp_instance *asked = NULL;
    mssp_error err;
    assert_ok(mssp_instance_with_question(instance, &(mssp_question){kind, number, NULL, 0}, &asked,
                                          &err));
    return asked;
}

static mssp_instance *with_ticks(const mssp_instance *instance, double ticks) {
    char number[32];
    snprintf(number, sizeof number, "%.17g", ticks * mssp_instance_tick(instance));
    return asking(instance, MSSP_QUESTION_DEADLINE, number);
}

static mssp_instance *any_instance(uint32_t seed) {
    uint32_t states = 4 + seed % 5, agents = 1 + seed / 5 % 3;
    return seed % 3 == 0 ? random_instance(seed, states, agents)
                         : random_timed_instance(
                               seed, (timed_shape_t){states, agents, 5, seed % 3 == 1 ? 0 : 45});
}

static void assert_near(double got, double expected) {
    assert_close(1 + got, 1 + expected, 1e-11);
}

/* Solves in floating point and in rationals, and values both strategies anew. */
static mssp_result *solve_and_check(const mssp_instance *asked) {
    mssp_result *result = solve_with(asked, ""), *exact = solve_with(asked, "exact=true");
    mssp_interval value;
    mssp_error err;
    assert_int_equal(result->outcome, isinf(result->value) ? MSSP_INFINITE : MSSP_OPTIMAL);
    assert_int_equal(exact->outcome, result->outcome);
    assert_close(result->value, exact->value, 1e-11);
    assert_at_most(result->value, result->baseline, 1e-11);
    assert_ok(mssp_evaluate(asked, result->strategy, NULL, &value, &err));
    assert_close(value.upper, result->value, 1e-11);
    assert_fraction_is_the_strategys(asked, exact);
    mssp_result_free(exact);
    return result;
}

static void deadlines_agree_with_the_naive_pass(void **unused) {
    (void)unused;
    static const double deadlines[] = {0, 1, 2.5, 4, 9, INFINITY};
    size_t improved = 0;
    for (uint32_t seed = 0; seed < 240; seed++) {
        mssp_instance *instance = any_instance(seed);
        for (size_t i = 0; i < sizeof deadlines / sizeof *deadlines; i++) {
            mssp_instance *asked = with_ticks(instance, deadlines[i]);
            mssp_result *result = solve_and_check(asked);
            assert_near(result->value, naive_miss(instance, deadlines[i]));
            assert_near(result->chance, 1 - result->value);
            improved += result->chance > result->baseline_chance + 1e-9;
            mssp_result_free(result);
            mssp_instance_free(asked);
        }
        mssp_result *time = solve_with(instance, "solver=lp");
        if (time->outcome == MSSP_INFINITE) {
            assert_near(time->chance, 1 - naive_miss(instance, INFINITY));
        }
        mssp_result_free(time);
        mssp_instance_free(instance);
    }
    assert_true(improved > 50);
}

static void confidences_agree_with_the_naive_pass(void **unused) {
    (void)unused;
    static const char *const confidences[] = {"0.05", "0.5", "0.75", "0.99", "1"};
    for (uint32_t seed = 0; seed < 180; seed++) {
        mssp_instance *instance = any_instance(seed);
        for (size_t i = 0; i < sizeof confidences / sizeof *confidences; i++) {
            mssp_instance *asked = asking(instance, MSSP_QUESTION_CONFIDENCE, confidences[i]);
            mssp_result *result = solve_and_check(asked);
            double allowed = 1 - mssp_instance_question_number(asked);
            double ticks = round(result->value / mssp_instance_tick(instance));
            assert_true(ticks > TICKS || naive_miss(instance, ticks) <= allowed + 1e-12);
            assert_true(ticks == 0 || ticks > TICKS || naive_miss(instance, ticks - 1) > allowed);
            assert_true(isfinite(ticks) || naive_miss(instance, 3) > allowed);
            assert_true(isfinite(ticks) || naive_miss(instance, INFINITY) >= allowed - 1e-12);
            mssp_result_free(result);
            mssp_instance_free(asked);
        }
        mssp_instance_free(instance);
    }
}

/* The product, with the deadline built in, is an instance whose chance of ever arriving is the
 * same. */
static double chance_of_export(const mssp_instance *asked, const mssp_strategy *strategy) {
    mssp_model *model = NULL;
    mssp_error err;
    assert_ok(strategy
                  ? mssp_induced_model(asked, strategy, MSSP_PRODUCT_DEADLINE, NULL, &model, &err)
                  : mssp_product_model(asked, MSSP_PRODUCT_DEADLINE, NULL, &model, &err));
    mssp_instance *lone = alike_agents(model, 1, mssp_model_states(model) > 1, 0);
    mssp_instance *endless = with_ticks(lone, INFINITY);
    mssp_result *result = solve_with(endless, "");
    double chance = result->chance;
    mssp_result_free(result);
    mssp_instance_free(endless);
    mssp_instance_free(lone);
    return chance;
}

static void any_strategy_is_valued_and_exported(void **unused) {
    (void)unused;
    for (uint32_t seed = 5; seed < 70; seed += seed % 5 == 4 ? 11 : 1) {
        mssp_instance *instance = any_instance(seed), *asked = with_ticks(instance, 4);
        mssp_result *best = solve_with(asked, "");
        assert_near(chance_of_export(asked, NULL), best->chance);
        assert_near(chance_of_export(asked, best->strategy), best->chance);
        for (int is_table = 0; is_table <= 1; is_table++) {
            mssp_result *other = solve_with(
                instance, is_table ? "solver=coorhit" : "solver=autohit init=random steps=3");
            mssp_interval value, chance;
            double curve[5], rounded = 0;
            char *fraction = NULL;
            mssp_error err;
            assert_ok(mssp_survival(instance, other->strategy, 5, NULL, curve, NULL, &err));
            assert_ok(mssp_evaluate_chance(asked, other->strategy, NULL, &value, &chance, &err));
            assert_ok(mssp_evaluate_exact(asked, other->strategy, NULL, &fraction, &rounded, &err));
            assert_near(value.upper, curve[4]);
            assert_near(rounded, curve[4]);
            assert_near(chance.lower, chance_of_export(asked, other->strategy));
            free(fraction);
            mssp_result_free(other);
        }
        mssp_result_free(best);
        mssp_instance_free(asked);
        mssp_instance_free(instance);
    }
}

/* The agents go from state 0 to state 1. */
static mssp_result *answer(const char *model, uint32_t agents, mssp_question_kind kind,
                           const char *number) {
    mssp_instance *instance = alike_agents(model_from(model), agents, 0, 1);
    mssp_instance *asked = asking(instance, kind, number);
    mssp_result *result = solve_with(asked, "");
    assert_int_equal(result->outcome, isinf(result->value) ? MSSP_INFINITE : MSSP_OPTIMAL);
    mssp_instance_free(asked);
    mssp_instance_free(instance);
    return result;
}

#define LONG_SHOTS "0 1:1e-30 2:1; 0 3:1; 1 1:1; 2 2:1; 3 1:3e-30 2:1"
#define GAMBLE "0 1:0.4 2:0.6; 1 1:1; 2 2:1"
#define COIN "0 0:1/2 1:1/2; 1 1:1"

static void extreme_chances_keep_their_digits(void **unused) {
    (void)unused;
    const struct {
        const char *model, *deadline;
        uint32_t agents;
        double value, chance;
    } cases[] = {{LONG_SHOTS, "1", 1, 1, 1e-30},   {LONG_SHOTS, "2", 1000000, 1, 3e-24},
                 {LONG_SHOTS, "inf", 2, 1, 6e-30}, {LONG_SHOTS, "1e15", 1, 1, 3e-30},
                 {COIN, "100", 3, 0x1p-300, 1},    {COIN, "1e15", 1, 0, 1},
                 {GAMBLE, "1e15", 2, 0.36, 0.64}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_result *result =
            answer(cases[i].model, cases[i].agents, MSSP_QUESTION_DEADLINE, cases[i].deadline);
        assert_close(result->value, cases[i].value, 1e-12);
        assert_close(result->chance, cases[i].chance, 1e-12);
        mssp_result_free(result);
    }
}

static void ties_are_decided_exactly(void **unused) {
    (void)unused;
    const struct {
        const char *model, *confidence;
        uint32_t agents;
        double time;
    } cases[] = {
        {GAMBLE, "0.64", 2, 1},         {GAMBLE, "0.640000000000000000001", 2, INFINITY},
        {COIN, "0.875", 1, 3},          {COIN, "0.875000000000000000001", 1, 4},
        {COIN, "1", 1000000, INFINITY}, {"0 0:1/2 1:1/4 2:1/4; 1 1:1; 2 2:1", "1/2", 1, INFINITY}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_result *result =
            answer(cases[i].model, cases[i].agents, MSSP_QUESTION_CONFIDENCE, cases[i].confidence);
        assert_close(result->value, cases[i].time, 0);
        mssp_result_free(result);
    }
}

/* A walk of 60 states that restarts with chance 1/2 at each, and then arrives or is lost. */
static void a_slow_chain_has_its_chance(void **unused) {
    (void)unused;
    static const char *const ends[] = {"1:1", "1:0.7 2:0.3"};
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
        char model[2000] = "0 3:1; 1 1:1; 2 2:1";
        size_t used = strlen(model);
        for (int s = 3; s < 63; s++) {
            used +=
                (size_t)snprintf(model + used, sizeof model - used, "; %d 3:1/2 %d:1/2", s, s + 1);
        }
        snprintf(model + used, sizeof model - used, "; 63 %s", ends[i]);
        mssp_result *result = answer(model, 1, MSSP_QUESTION_DEADLINE, "inf");
        assert_close(result->chance, i ? 0.7 : 1, 1e-9);
        mssp_result_free(result);
    }
}

static void the_least_number_of_agents(void **unused) {
    (void)unused;
    const struct {
        const char *model, *deadline, *confidence;
        uint64_t agents;
    } cases[] = {{GAMBLE, "1", "0.4", 1},
                 {GAMBLE, "1", "0.64", 2},
                 {GAMBLE, "inf", "0.640000000000000000001", 3},
                 {GAMBLE, "0", "0.1", 0},
                 {GAMBLE, "inf", "1", 0},
                 {COIN, "5000", "1", 0},
                 {COIN, "inf", "1", 1},
                 {"0 1:1; 1 1:1", "1", "1", 1},
                 {"0 1:1e-9 2:0.999999999; 1 1:1; 2 2:1", "1", "1/2", 693147181}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_instance *instance = alike_agents(model_from(cases[i].model), 2, 0, 1);
        mssp_instance *asked = asking(instance, MSSP_QUESTION_DEADLINE, cases[i].deadline);
        uint64_t agents = 0;
        mssp_error err;
        assert_ok(mssp_least_agents(asked, cases[i].confidence, NULL, &agents, &err));
        assert_int_equal(agents, cases[i].agents);
        assert_fails(mssp_least_agents(asked, "1.5", NULL, &agents, &err), MSSP_ERR_INPUT,
                     "confidence");
        assert_fails(mssp_least_agents(instance, "1", NULL, &agents, &err), MSSP_ERR_ARGUMENT,
                     "deadline");
        double logits[16] = {0}, gradient[16], objective = 0;
        assert_fails(mssp_gradient(asked, logits, 5, NULL, &objective, gradient, &err),
                     MSSP_ERR_ARGUMENT, "deadline");
        mssp_instance_free(asked);
        mssp_instance_free(instance);
    }
}

static void rounded_durations_enclose_the_true_answer(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 60; seed++) {
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){6, 2, 7, seed % 2 * 30});
        mssp_instance *asked = seed % 3 ? asking(timed, MSSP_QUESTION_DEADLINE, "4")
                                        : asking(timed, MSSP_QUESTION_CONFIDENCE, "0.7");
        mssp_instance *coarse = NULL;
        mssp_error err;
        assert_ok(mssp_instance_with_reward(asked, 0, "0.7", &coarse, &err));
        mssp_result *truth = solve_with(asked, ""), *rough = solve_with(coarse, "");
        assert_at_most(rough->lower_bound, truth->value, 1e-12);
        assert_at_most(truth->value, rough->value, 1e-12);
        mssp_result_free(rough);
        mssp_result_free(truth);
        mssp_instance_free(coarse);
        mssp_instance_free(asked);
        mssp_instance_free(timed);
    }
}

static bool stop_at_once(void *context, const mssp_progress *progress) {
    (void)context;
    (void)progress;
    return true;
}

static void check_stopped_confidence(const mssp_instance *asked, const mssp_options *options,
                                     const mssp_result *known) {
    mssp_result *result = NULL;
    mssp_interval value;
    mssp_error err;
    assert_ok(mssp_solve(asked, options, &result, &err));
    assert_ok(mssp_evaluate(asked, result->strategy, NULL, &value, &err));
    assert_true(result->outcome == MSSP_LIMIT || result->value == known->value);
    assert_true(result->lower_bound <= known->value);
    assert_true(result->value_lower <= value.upper);
    assert_true(result->value == value.upper);
    assert_ok(mssp_evaluate(asked, result->strategy, options, &value, &err));
    assert_true(value.lower <= result->value && value.upper == result->value);
    mssp_result_free(result);
}

static void a_stopped_confidence_has_a_strategy_with_its_value(void **unused) {
    (void)unused;
    mssp_options *timed = options_from("time_limit=1e-9"), *interrupted = options_from("");
    mssp_options_set_monitor(interrupted, stop_at_once, NULL);
    for (uint32_t seed = 0; seed < 12; seed++) {
        mssp_instance *instance =
            seed < 2 ? city_instance((mssp_city){30, 5, 0.3, seed}, 3) : any_instance(seed);
        mssp_instance *asked = asking(instance, MSSP_QUESTION_CONFIDENCE, "0.6789");
        mssp_result *known = solve_with(asked, "");
        check_stopped_confidence(asked, timed, known);
        check_stopped_confidence(asked, interrupted, known);
        mssp_result_free(known);
        mssp_instance_free(asked);
        mssp_instance_free(instance);
    }
    mssp_options_free(interrupted);
    mssp_options_free(timed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(deadlines_agree_with_the_naive_pass),
        cmocka_unit_test(confidences_agree_with_the_naive_pass),
        cmocka_unit_test(any_strategy_is_valued_and_exported),
        cmocka_unit_test(extreme_chances_keep_their_digits),
        cmocka_unit_test(ties_are_decided_exactly),
        cmocka_unit_test(a_slow_chain_has_its_chance),
        cmocka_unit_test(the_least_number_of_agents),
        cmocka_unit_test(a_stopped_confidence_has_a_strategy_with_its_value),
        cmocka_unit_test(rounded_durations_enclose_the_true_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
