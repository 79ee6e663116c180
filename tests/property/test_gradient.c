/* AutoHit's adjoint pass against finite differences, in every kernel. */
#include <mssp/parts.h>

#include "solvers/autohit/initial.h"
#include "solvers/autohit/to_strategy.h"
#include "timed.h"

enum { TERMS = 24 };

static void start_parameters(problem_t *problem, const kernel_t *kernel, uint32_t memory,
                             parameters_t *parameters) {
    mssp_error err;
    random_source_t random = random_seeded(7);
    assert_ok(parameters_build(problem, kernel, memory, TERMS, parameters, &err));
    draw_logits(parameters, INIT_RANDOM, &random);
    parameters_forward(parameters, TERMS);
    parameters_backward(parameters, TERMS, NULL);
}

static double central_difference(parameters_t *parameters, uint32_t agent, uint32_t choice) {
    const double step = 1e-5, logit = parameters_logit(parameters, agent, choice);
    parameters_set_logit(parameters, agent, choice, logit + step);
    double above = parameters_forward(parameters, TERMS);
    parameters_set_logit(parameters, agent, choice, logit - step);
    double below = parameters_forward(parameters, TERMS);
    parameters_set_logit(parameters, agent, choice, logit);
    return (above - below) / (2 * step);
}

/* The tolerance is absolute for small slopes. */
static void assert_slope(double got, double slope, double tolerance) {
    double shift = copysign(1, slope);
    assert_close(shift + got, shift + slope, tolerance);
}

static void check_objective(parameters_t *parameters) {
    mssp_error err;
    mssp_strategy *profile = NULL;
    double curve[TERMS], sum = 0;
    assert_ok(parameters_to_strategy(parameters, false, &profile, &err));
    assert_ok(
        mssp_survival(parameters->problem->instance, profile, TERMS, NULL, curve, NULL, &err));
    for (uint32_t terms = 1; terms <= TERMS; terms++) {
        sum += curve[terms - 1];
        assert_close(1 + parameters_forward(parameters, terms), 1 + sum, 1e-11);
    }
    mssp_strategy_free(profile);
}

/* Returns the largest slope. */
static double check_gradient(mssp_instance *instance, uint32_t memory) {
    mssp_options options = options_defaults();
    problem_t problem;
    parameters_t precise, portable, fastest;
    open_problem_in_stages(&problem, instance, &options);
    start_parameters(&problem, &precise_kernel, memory, &precise);
    start_parameters(&problem, &portable_kernel, memory, &portable);
    start_parameters(&problem, fastest_kernel(), memory, &fastest);
    check_objective(&precise);
    const parameters_t *singles[] = {&portable, &fastest};
    double largest = 0;
    for (uint32_t agent = 0; agent < problem.agents; agent += 1 + agent / 4) {
        for (uint32_t c = 0; c < parameters_mdp(&precise, agent)->choices; c++) {
            double slope = central_difference(&precise, agent, c);
            assert_slope(parameters_gradient(&precise, agent, c), slope, 1e-7);
            for (size_t i = 0; i < 2 && !parameters_are_cut_short(singles[i]); i++) {
                assert_slope(parameters_gradient(singles[i], agent, c), slope, 1e-4);
            }
            largest = MAX(largest, fabs(slope));
        }
    }
    pool_release(&precise.memory);
    pool_release(&portable.memory);
    pool_release(&fastest.memory);
    problem_free(&problem);
    mssp_instance_free(instance);
    return largest;
}

static void on_random_models(void **unused) {
    (void)unused;
    size_t sloped = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        sloped += check_gradient(random_instance(seed, 8, 1 + seed % 4), 1 + seed % 5 / 3) > 0.01;
    }
    assert_true(sloped > 30);
}

static void across_several_batches(void **unused) {
    (void)unused;
    for (uint32_t agents = 9; agents < 40; agents += 9) {
        assert_true(check_gradient(city_instance((mssp_city){7, 3, 0.5, agents}, agents), 1) >
                    0.01);
    }
}

static void with_durations_and_instant_cycles(void **unused) {
    (void)unused;
    size_t sloped = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        timed_shape_t shape = {4 + seed % 4, seed % 19 == 0 ? 19 : 1 + seed / 4 % 3, 7,
                               seed % 3 * 35};
        sloped += check_gradient(random_timed_instance(seed, shape), 1 + seed % 5 / 4) > 0.01;
    }
    assert_true(sloped > 30);
}

/* With a fine tick, every move is long and the passes take several ticks at once. */
static void with_blocks_of_ticks(void **unused) {
    (void)unused;
    size_t sloped = 0;
    for (uint32_t seed = 0; seed < 20; seed++) {
        mssp_error err;
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){6, 2, 3, seed % 2 * 60});
        mssp_instance *finer = NULL;
        assert_ok(mssp_instance_with_reward(timed, 0, "1/10", &finer, &err));
        sloped += check_gradient(finer, 1) > 0.01;
        mssp_instance_free(timed);
    }
    assert_true(sloped > 10);
}

static void the_unrolled_model_has_the_same_gradient(void **unused) {
    (void)unused;
    enum { MAX_LOGITS = 2000 };
    static double logits[2][MAX_LOGITS], gradient[2][MAX_LOGITS];
    for (uint32_t seed = 0; seed < 20; seed++) {
        mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){6, 2, 5, 0});
        mssp_instance *both[] = {timed, unrolled(timed)};
        size_t choices[2];
        double objective[2], tick = mssp_instance_tick(timed);
        for (size_t i = 0; i < 2; i++) {
            mssp_error err;
            choices[i] = mssp_model_choices(mssp_instance_model(both[i]));
            assert_in_range(2 * choices[i], 1, MAX_LOGITS);
            for (size_t c = 0; c < choices[i]; c++) {
                logits[i][c] = sin((double)c);
                logits[i][choices[i] + c] = cos((double)c);
            }
            assert_ok(
                mssp_gradient(both[i], logits[i], TERMS, NULL, &objective[i], gradient[i], &err));
        }
        assert_close(objective[0], tick * objective[1], 1e-12);
        for (size_t at = 0; at < 2 * choices[0]; at++) {
            double twin = gradient[1][at / choices[0] * choices[1] + at % choices[0]];
            assert_true(fabs(gradient[0][at] - tick * twin) < 1e-11);
        }
        mssp_instance_free(both[0]);
        mssp_instance_free(both[1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_random_models),
        cmocka_unit_test(across_several_batches),
        cmocka_unit_test(with_durations_and_instant_cycles),
        cmocka_unit_test(with_blocks_of_ticks),
        cmocka_unit_test(the_unrolled_model_has_the_same_gradient),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
