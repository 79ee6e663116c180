/* Several arrivals and tail risk, against their definitions. */
#include <mssp/deadline.h>
#include <mssp/parts.h>
#include <mssp/product.h>
#include <stdlib.h>

#include "curve_oracle.h"
#include "oracle.h"
#include "random_profile.h"
#include "timed.h"

static const char *const SHARES[] = {"0.05", "0.3", "0.5", "0.9", "1"};

/* Counts in *open whether it took a proof. Takes over the instance. */
static void check_against_all_plans(mssp_instance *instance, int *open) {
    double optimum = best_of_all_plans(instance);
    mssp_result *quick = solve_with(instance, "effort=0"),
                *proven = solve_with(instance, "prove=true");
    assert_at_most(quick->lower_bound, optimum, 1e-12);
    assert_at_most(optimum, quick->value, 1e-12);
    assert_int_equal(proven->outcome, isinf(optimum) ? MSSP_INFINITE : MSSP_OPTIMAL);
    assert_close(proven->value, optimum, 2e-9);
    assert_at_most(proven->lower_bound, optimum, 1e-12);
    if (mssp_instance_question(instance)->kind <= MSSP_QUESTION_CAP) {
        assert_value_is_the_strategys(instance, proven);
    }
    *open += quick->outcome == MSSP_FEASIBLE;
    mssp_result_free(quick);
    mssp_result_free(proven);
    mssp_instance_free(instance);
}

static void the_mth_arrival_is_proven_optimal_for_every_question(void **unused) {
    (void)unused;
    static const char *const numbers[] = {NULL, "4.5", "3", "0.75"};
    int open = 0;
    for (uint32_t seed = 0; seed < 400; seed++) {
        uint32_t agents = 2 + seed / 4 % 3, arrivals = 2 + seed / 12 % (agents - 1);
        mssp_question_kind kind = seed % 7 < 4 ? seed % 7 : MSSP_QUESTION_TIME;
        mssp_instance *instance = forward_instance(seed, agents, seed % 5 == 0);
        check_against_all_plans(ask_of_arrivals(instance, arrivals, kind, numbers[kind]), &open);
    }
    assert_true(open > 20);
}

static void a_cvar_is_proven_optimal(void **unused) {
    (void)unused;
    int open = 0;
    for (uint32_t seed = 0; seed < 400; seed++) {
        uint32_t agents = 1 + seed / 5 % 4, arrivals = seed % 2 ? 1 : 1 + seed / 20 % agents;
        mssp_instance *instance = forward_instance(seed, agents, seed % 11 == 0);
        check_against_all_plans(
            ask_of_arrivals(instance, arrivals, MSSP_QUESTION_CVAR, SHARES[seed % 5]), &open);
    }
    assert_true(open > 10);
}

static void one_agents_cvar_needs_no_proof(void **unused) {
    (void)unused;
    int gains = 0;
    for (uint32_t seed = 0; seed < 40; seed++) {
        mssp_instance *instance = ask_of_arrivals(city_instance((mssp_city){20, 5, 0.4, seed}, 1),
                                                  1, MSSP_QUESTION_CVAR, SHARES[seed % 5]);
        mssp_result *result = solve_with(instance, "effort=0");
        assert_int_equal(result->outcome, MSSP_OPTIMAL);
        gains += result->value < result->baseline * (1 - 1e-6);
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(gains > 5);
}

static void assert_chain_has_value(const mssp_instance *instance, const mssp_result *result) {
    mssp_error err;
    mssp_model *chain = NULL;
    mssp_instance *timed = NULL;
    assert_ok(mssp_induced_model(instance, result->strategy, 0, NULL, &chain, &err));
    bool has_reward = mssp_model_rewards(chain) > 0;
    mssp_instance *lone = alike_agents(chain, 1, mssp_model_states(chain) > 1, 0);
    assert_ok(has_reward ? mssp_instance_with_reward(lone, 0, NULL, &timed, &err) : MSSP_OK);
    mssp_result *on_chain = solve_with(timed ? timed : lone, "");
    assert_close(on_chain->value, result->value, 1e-9);
    mssp_result_free(on_chain);
    mssp_instance_free(timed);
    mssp_instance_free(lone);
}

/* Returns the coordinated optimum. */
static double check_coordinators(const mssp_instance *instance) {
    mssp_result *found = solve_with(instance, "solver=coorhit"),
                *linear = solve_with(instance, "solver=coorhit-lp");
    mssp_result *exact = solve_with(instance, "solver=coorhit exact=true"),
                *profile = solve_with(instance, "");
    double optimum = exact->value;
    assert_close(found->value, optimum, 2e-9);
    assert_close(linear->value, optimum, 2e-9);
    assert_at_most(found->lower_bound, optimum, 1e-12);
    assert_at_most(profile->coordinated_bound, optimum, 1e-12);
    assert_at_most(optimum, profile->value, 1e-12);
    assert_fraction_is_the_strategys(instance, exact);
    if (isfinite(optimum)) {
        assert_value_is_the_strategys(instance, found);
        assert_value_is_the_strategys(instance, profile);
        assert_chain_has_value(instance, found);
        assert_chain_has_value(instance, profile);
    }
    mssp_result *all[] = {found, linear, exact, profile};
    for (size_t i = 0; i < 4; i++) {
        mssp_result_free(all[i]);
    }
    return optimum;
}

static void coordinators_find_the_optimum_of_the_whole_product(void **unused) {
    (void)unused;
    int compared = 0;
    for (uint32_t seed = 0; seed < 150; seed++) {
        uint32_t agents = 2 + seed % 2;
        mssp_instance *instance =
            seed % 3 ? random_instance(seed, 5, agents) : forward_instance(seed, agents, false);
        instance = ask_of_arrivals(instance, 2 + seed / 2 % (agents - 1), MSSP_QUESTION_TIME, NULL);
        double optimum = check_coordinators(instance);
        if (optimum > 0 && optimum < 30) {
            assert_close(optimum, oracle_coordinated(instance), 1e-9);
            compared++;
        }
        mssp_instance_free(instance);
    }
    assert_true(compared > 60);
}

static void coordinators_agree_with_durations_and_caps(void **unused) {
    (void)unused;
    int finite = 0;
    for (uint32_t seed = 0; seed < 120; seed++) {
        timed_shape_t shape = {4, 2 + seed % 2, 4, seed % 3 == 0 ? 40 : 0};
        mssp_question_kind kind = seed % 4 < 3 ? MSSP_QUESTION_TIME : MSSP_QUESTION_CAP;
        const char *number = kind == MSSP_QUESTION_CAP ? "3" : NULL;
        mssp_instance *timed = ask_of_arrivals(random_timed_instance(seed, shape), 2, kind, number);
        double optimum = check_coordinators(timed);
        if (shape.instant == 0 && kind == MSSP_QUESTION_TIME) {
            mssp_instance *plain = ask_of_arrivals(unrolled(timed), 2, kind, NULL);
            mssp_result *in_steps = solve_with(plain, "solver=coorhit");
            assert_close(in_steps->value * mssp_instance_tick(timed), optimum, 2e-9);
            mssp_result_free(in_steps);
            mssp_instance_free(plain);
        }
        finite += isfinite(optimum);
        mssp_instance_free(timed);
    }
    assert_true(finite > 50);
}

/* The agents' own curves are those of the first arrival, which other tests check. */
static void any_profile_has_the_value_of_its_curves(void **unused) {
    (void)unused;
    enum { TICKS = 3000 };
    static const char *const numbers[] = {NULL, "2.75", "3", "0.41", "0.2"};
    static double joint[TICKS], each[3 * TICKS];
    const double *curves[] = {each, each + TICKS, each + (size_t)2 * TICKS};
    mssp_error err;
    int finite = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        mssp_question_kind kind = seed % 5;
        mssp_instance *first = random_timed_instance(
            seed, (timed_shape_t){4 + seed % 3, 2 + seed / 8 % 2, 5, seed % 3 * 25});
        mssp_strategy *profile = random_profile(first, seed);
        bool has_curves = !is_over_at_start(first);
        assert_ok(mssp_survival(first, profile, TICKS, NULL, joint, each, &err));
        mssp_instance *instance = ask_of_arrivals(first, 2, kind, numbers[kind]);
        double expected = value_by_definition(instance, curves, TICKS), exact = 0;
        mssp_interval value;
        assert_ok(mssp_evaluate(instance, profile, NULL, &value, &err));
        if (has_curves && (isfinite(expected) || isinf(value.upper))) {
            assert_close(value.upper, expected, 1e-9);
            finite += isfinite(expected);
        }
        if (kind != MSSP_QUESTION_CVAR) {
            char *fraction = NULL;
            assert_ok(mssp_evaluate_exact(instance, profile, NULL, &fraction, &exact, &err));
            assert_close(exact, value.upper, 1e-9);
            free(fraction);
        }
        mssp_strategy_free(profile);
        mssp_instance_free(instance);
    }
    assert_true(finite > 200);
}

/* The time is geometric: the M-th of n arrivals, each with chance p in a step. */
static double order_statistic(uint32_t agents, uint32_t arrivals, double p) {
    double sum = 1, late = 1;
    for (int t = 1; late > 1e-18; t++) {
        double log_survival = t * log1p(-p);
        bool all = arrivals == agents;
        late = all ? -expm1(agents * log1p(-exp(log_survival))) : 0;
        for (uint32_t k = 0; !all && k < arrivals; k++) {
            late += exp(lgamma(agents + 1.0) - lgamma(k + 1.0) - lgamma(agents - k + 1.0) +
                        k * log(-expm1(log_survival)) + (agents - k) * log_survival);
        }
        sum += late;
    }
    return sum;
}

static void many_agents_are_counted_from_either_side(void **unused) {
    (void)unused;
    const uint32_t cases[][2] = {{17, 2},      {40, 30},       {1000, 500},
                                 {1000, 1000}, {100000, 1000}, {100000, 100000}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_instance *instance =
            ask_of_arrivals(alike_agents(model_from("0 0:0.99 1:0.01; 1 1:1"), cases[i][0], 0, 1),
                            cases[i][1], MSSP_QUESTION_TIME, NULL);
        mssp_result *result = solve_with(instance, "");
        assert_int_equal(result->outcome, MSSP_OPTIMAL);
        assert_close(result->value, order_statistic(cases[i][0], cases[i][1], 0.01), 1e-8);
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
}

static void a_slow_model_is_valued_in_full(void **unused) {
    (void)unused;
    const char *slow = "0 0:0.999999999 1:0.000000001; 1 1:1";
    mssp_instance *both =
        ask_of_arrivals(alike_agents(model_from(slow), 2, 0, 1), 2, MSSP_QUESTION_TIME, NULL);
    mssp_instance *worst =
        ask_of_arrivals(alike_agents(model_from("0 0:0.99999 1:0.00001; 1 1:1"), 1, 0, 1), 1,
                        MSSP_QUESTION_CVAR, "0.5");
    mssp_result *makespan = solve_with(both, ""), *risk = solve_with(worst, "");
    assert_close(makespan->value, 2e9 - 1 / (2e-9 - 1e-18), 1e-9);
    double threshold = ceil(log(0.5) / log1p(-1e-5));
    assert_true(risk->value_at_risk == threshold);
    assert_close(risk->value, threshold + exp(threshold * log1p(-1e-5)) / 0.5e-5, 1e-9);
    assert_true(makespan->outcome == MSSP_OPTIMAL && risk->outcome == MSSP_OPTIMAL);
    mssp_result_free(makespan);
    mssp_result_free(risk);
    mssp_instance_free(both);
    mssp_instance_free(worst);
}

static void rounded_durations_enclose_the_true_answer(void **unused) {
    (void)unused;
    mssp_error err;
    for (uint32_t seed = 0; seed < 60; seed++) {
        mssp_question_kind kind = seed % 3 == 0 ? MSSP_QUESTION_CVAR : seed % 3 - 1;
        mssp_instance *timed = ask_of_arrivals(
                          random_timed_instance(seed, (timed_shape_t){5, 3, 9, seed % 2 * 30}),
                          1 + seed / 3 % 3, kind,
                          kind == MSSP_QUESTION_TIME  ? NULL
                          : kind == MSSP_QUESTION_CAP ? "7"
                                                      : "0.3"),
                      *rounded = NULL;
        assert_ok(mssp_instance_with_reward(timed, 0, "0.7", &rounded, &err));
        mssp_result *truth = solve_with(timed, ""), *result = solve_with(rounded, "");
        assert_at_most(result->lower_bound, truth->value, 1e-12);
        assert_at_most(truth->lower_bound, result->value, 1e-12);
        assert_close(result->value_lower, result->value, 0.05);
        if (kind == MSSP_QUESTION_CVAR) {
            assert_at_most(result->value_at_risk, result->value, 1e-9);
        }
        mssp_result_free(truth);
        mssp_result_free(result);
        mssp_instance_free(rounded);
        mssp_instance_free(timed);
    }
}

static void the_least_number_of_agents_decides_ties_exactly(void **unused) {
    (void)unused;
    mssp_error err;
    uint64_t agents = 0;
    mssp_instance *coin =
        ask_of_arrivals(alike_agents(model_from(FORK), 2, 0, 5), 2, MSSP_QUESTION_DEADLINE, "1");
    assert_ok(mssp_least_agents(coin, "11/16", NULL, &agents, &err));
    assert_int_equal(agents, 4);
    assert_ok(mssp_least_agents(coin, "0.6875000000000000001", NULL, &agents, &err));
    assert_int_equal(agents, 5);
    assert_ok(mssp_least_agents(coin, "1", NULL, &agents, &err));
    assert_int_equal(agents, 0);
    mssp_instance_free(coin);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mth_arrival_is_proven_optimal_for_every_question),
        cmocka_unit_test(a_cvar_is_proven_optimal),
        cmocka_unit_test(one_agents_cvar_needs_no_proof),
        cmocka_unit_test(coordinators_find_the_optimum_of_the_whole_product),
        cmocka_unit_test(coordinators_agree_with_durations_and_caps),
        cmocka_unit_test(any_profile_has_the_value_of_its_curves),
        cmocka_unit_test(many_agents_are_counted_from_either_side),
        cmocka_unit_test(a_slow_model_is_valued_in_full),
        cmocka_unit_test(rounded_durations_enclose_the_true_answer),
        cmocka_unit_test(the_least_number_of_agents_decides_ties_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
