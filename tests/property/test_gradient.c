/* AutoHit's adjoint pass against finite differences, in every kernel. */
#include "fixtures.h"
#include "solvers/autohit/initial.h"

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

/* Returns the largest slope. */
static double check_gradient(mssp_instance *instance, uint32_t memory) {
    mssp_error err;
    mssp_options options = options_defaults();
    problem_t problem;
    parameters_t precise, portable, fastest;
    assert_ok(problem_build(&problem, instance, &options, &err));
    start_parameters(&problem, &precise_kernel, memory, &precise);
    start_parameters(&problem, &portable_kernel, memory, &portable);
    start_parameters(&problem, fastest_kernel(), memory, &fastest);
    double largest = 0;
    for (uint32_t agent = 0; agent < problem.agents; agent += 1 + agent / 4) {
        for (uint32_t c = 0; c < parameters_mdp(&precise, agent)->choices; c++) {
            double slope = central_difference(&precise, agent, c);
            assert_close(1 + parameters_gradient(&precise, agent, c), 1 + slope, 1e-7);
            assert_close(1 + parameters_gradient(&portable, agent, c), 1 + slope, 1e-4);
            assert_close(1 + parameters_gradient(&fastest, agent, c), 1 + slope, 1e-4);
            largest = most(largest, fabs(slope));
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_random_models),
        cmocka_unit_test(across_several_batches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
