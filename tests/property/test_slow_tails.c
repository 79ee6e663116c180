/* Slowly mixing and long models, against closed forms and the product of the agents' chains. */
#include <stdio.h>
#include <stdlib.h>

#include "agent/pass/floor.h"
#include "agent/pass/small_losses.h"
#include "multiagent/search/baseline.h"
#include "multiagent/value/geometric.h"
#include "multiagent/value/remainder.h"
#include "timed.h"

enum { SEEDS = 60, LINE_BYTES = 64 };

typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    problem_t problem;
    mssp_strategy *profile;
    cohorts_t cohorts;
} trial_t;

static void trial_open(trial_t *trial, mssp_instance *instance) {
    mssp_error err;
    *trial = (trial_t){.instance = instance, .options = options_from("threads=1")};
    open_problem_in_stages(&trial->problem, instance, trial->options);
    assert_ok(baseline_profile(&trial->problem, OWN_OPTIMUM, &trial->profile, &err));
    assert_ok(cohorts_start(&trial->cohorts, &trial->problem, trial->profile, &err));
}

static void trial_close(trial_t *trial) {
    pool_release(&trial->cohorts.memory);
    mssp_strategy_free(trial->profile);
    problem_free(&trial->problem);
    mssp_options_free(trial->options);
    mssp_instance_free(trial->instance);
}

/* Both the value and the floor must come to `expected`. */
static void check_closed_form(mssp_instance *instance, double expected) {
    mssp_error err;
    trial_t trial;
    answer_t answer = {0};
    trial_open(&trial, instance);
    assert_ok(answer_from_baseline(&trial.problem, &answer, &err));
    assert_at_most(answer.value.lower, expected, 1e-11);
    assert_at_most(expected, answer.value.upper, 1e-11);
    assert_at_most(answer.floors.bound, expected, 1e-11);
    assert_at_most(answer.value.upper, answer.floors.bound, 1e-9);
    answer_free(&answer);
    trial_close(&trial);
}

/* The target is 0, and is entered from the last state of a ring once in 10^12 rounds. The ring's
 * first state may also wait for ever, so the floor has a choice to make. */
static void a_periodic_ring_meets_its_closed_form(void **state) {
    (void)state;
    enum { AGENTS = 200 };
    for (uint32_t period = 2; period <= 6; period++) {
        char text[256];
        int length = sprintf(text, "0 0:1; 1 1:1;");
        for (uint32_t s = 1; s < period; s++) {
            length += sprintf(text + length, "%u %u:1;", s, s + 1);
        }
        sprintf(text + length, "%u 0:1/1000000000000 1:999999999999/1000000000000", period);
        check_closed_form(alike_agents(model_from(text), AGENTS, 1, 0),
                          period / -expm1(AGENTS * log1p(-1e-12)));
    }
}

/* An agent must win 80 tosses in a row, and may give up at any time. That takes 2^81 - 2 steps, and
 * up to 80 of them the time is exponential. */
static void a_loss_below_rounding_keeps_its_digits(void **state) {
    (void)state;
    enum { TOSSES = 80, AGENTS = 7 };
    char text[TOSSES * LINE_BYTES];
    int length = 0;
    for (uint32_t s = 0; s < TOSSES; s++) {
        length += sprintf(text + length, "%u 0:1/2 %u:1/2; %u 0:1;", s, s + 1, s);
    }
    sprintf(text + length, "%u %u:1", TOSSES, TOSSES);
    check_closed_form(alike_agents(model_from(text), AGENTS, 0, TOSSES),
                      ldexp(1, TOSSES + 1) / AGENTS);
}

/* Returns whether the series gave a tight enclosure. */
static bool series_enclose_the_product(mssp_instance *instance) {
    mssp_error err;
    trial_t trial;
    if (is_over_at_start(instance)) {
        mssp_instance_free(instance);
        return false;
    }
    trial_open(&trial, instance);
    mssp_interval product, value = {0, INFINITY};
    geometric_t series = {0};
    assert_ok(profile_remainder(&trial.cohorts, SIZE_MAX, trial.problem.budget, &product, &err));
    assert_ok(geometric_begin(&series, &trial.cohorts, 1 << 17, trial.problem.budget, &err));
    for (wide_t sum = widen(0); geometric_is_under_way(&series);) {
        assert_ok(cohorts_step(&trial.cohorts, &err));
        sum = wide_add_double(sum, trial.cohorts.survival);
        geometric_add(&series, &trial.cohorts, sum, &value);
    }
    assert_true(value.lower <= product.upper * (1 + 1e-11));
    assert_true(product.lower <= value.upper * (1 + 1e-11));
    trial_close(&trial);
    return value.upper < value.lower * (1 + 1e-9);
}

static void the_series_agree_with_the_product(void **state) {
    (void)state;
    unsigned plain = 0, timed = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        plain += series_enclose_the_product(random_instance(seed, 7, 2));
        timed += series_enclose_the_product(
            random_timed_instance(seed, (timed_shape_t){6, 2, 40, seed % 2 ? 20 : 0}));
    }
    assert_true(plain > 0 && timed > 0);
}

/* Returns whether the largest loss is also that of the first start. */
static bool losses_bound_the_floor(trial_t *trial) {
    enum { BLOCK = 24, LENGTH = 5 * BLOCK };
    mssp_error err;
    problem_t *problem = &trial->problem;
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    const mssp_interval *losses = state_losses(&problem->memory, mdp, NULL, BLOCK, problem->budget);
    if (!losses) {
        return false;
    }
    double *floor = POOL_NEW(&problem->memory, double, (size_t)mdp->starts *LENGTH), loss = 0;
    assert_ok(floor_of_starts(mdp, LENGTH, problem->budget, floor, NULL, &err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        loss = MAX(loss, losses[s].upper);
    }
    for (uint32_t t = BLOCK; t + BLOCK < LENGTH; t++) {
        assert_true(floor[t + BLOCK] >= (1 - loss - 1e-13) * floor[t]);
    }
    double kept = floor[LENGTH - 1] / floor[LENGTH - 1 - BLOCK];
    return kept > 0 && kept < 0.99 && 1 - loss > 0.9 * kept;
}

static void the_floor_falls_no_faster_than_its_losses(void **state) {
    (void)state;
    unsigned binding = 0;
    for (uint64_t seed = 0; seed < (uint64_t)10 * SEEDS; seed++) {
        mssp_instance *instance =
            random_timed_instance(seed, (timed_shape_t){4, 2, 8, seed % 2 ? 20 : 0});
        if (is_over_at_start(instance)) {
            mssp_instance_free(instance);
            continue;
        }
        trial_t trial;
        trial_open(&trial, instance);
        binding += losses_bound_the_floor(&trial);
        trial_close(&trial);
    }
    assert_true(binding > 0);
}

static void two_rates_leave_the_series_apart_but_sound(void **state) {
    (void)state;
    const char *text = "0 1:1/2 2:1/2; 1 1:9999/10000 3:1/10000; 2 2:4999/5000 3:1/5000; 3 3:1";
    assert_false(series_enclose_the_product(alike_agents(model_from(text), 3, 0, 3)));
}

static mssp_instance *line_instance(uint32_t states, uint32_t agents) {
    char *text = malloc((size_t)states * LINE_BYTES);
    assert_non_null(text);
    int length = 0;
    for (uint32_t s = 0; s < states; s++) {
        length += sprintf(text + length, "%u %u:1/10 %u:9/10;", s, s, s + 1);
    }
    sprintf(text + length, "%u %u:1", states, states);
    mssp_model *model = model_from(text);
    free(text);
    return alike_agents(model, agents, 0, states);
}

/* The delays of an agent have a negative binomial distribution. */
static void a_line_is_summed_over_a_band(void **state) {
    (void)state;
    enum { STATES = 5000, AGENTS = 5 };
    double expected = STATES, chance = pow(0.9, STATES), unarrived = 1;
    for (uint32_t delays = 0; delays < STATES; delays++) {
        unarrived -= chance;
        expected += power(unarrived, AGENTS);
        chance *= 0.1 * (STATES + delays) / (delays + 1);
    }
    mssp_error err;
    trial_t trial;
    evaluation_t found;
    trial_open(&trial, line_instance(STATES, AGENTS));
    assert_ok(evaluate_profile(&trial.problem, trial.profile, &found, &err));
    assert_at_most(found.value.upper, expected, 1e-11);
    assert_at_most(expected, found.value.lower, 1e-11);
    assert_true(found.work < (size_t)STATES * STATES / 3);
    trial_close(&trial);
}

static void the_product_keeps_to_the_budget(void **state) {
    (void)state;
    mssp_error err;
    trial_t trial;
    mssp_interval rest;
    trial_open(&trial, line_instance(30, 3));
    budget_t budgets[] = {*trial.problem.budget, *trial.problem.budget, *trial.problem.budget};
    budgets[1].memory = 1 << 16;
    budget_stop(&budgets[2], STOPPED_BY_TIME);
    for (int i = 0; i < 3; i++) {
        assert_ok(profile_remainder(&trial.cohorts, SIZE_MAX, &budgets[i], &rest, &err));
        assert_true((isfinite(rest.upper) != 0) == (i == 0));
    }
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_periodic_ring_meets_its_closed_form),
        cmocka_unit_test(a_loss_below_rounding_keeps_its_digits),
        cmocka_unit_test(the_series_agree_with_the_product),
        cmocka_unit_test(the_floor_falls_no_faster_than_its_losses),
        cmocka_unit_test(two_rates_leave_the_series_apart_but_sound),
        cmocka_unit_test(a_line_is_summed_over_a_band),
        cmocka_unit_test(the_product_keeps_to_the_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
