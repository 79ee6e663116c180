/* The converging bound on instances too large for the brute force of test_bounds.c. */
#include "multiagent/search/baseline.h"
#include "multiagent/search/replies.h"
#include "solvers/bounds/refine.h"
#include "timed.h"

/* The refinement alone, which neither the other bounds nor the value help or cap. */
static double refined_bound(const mssp_instance *instance, double target, const char *settings,
                            double *floor) {
    mssp_error err;
    mssp_options *options = options_from(settings);
    problem_t problem;
    answer_t answer = {0};
    refinement_t refinement;
    open_problem(&problem, instance, options);
    assert_ok(answer_from_baseline(&problem, &answer, &err));
    window_t window = affordable_window(&problem, MIN(horizon_past(&answer.baseline), 60));
    assert_ok(refinement_open(&refinement, &problem, &answer.floors, window, &err));
    double tick = mssp_instance_tick(instance);
    assert_ok(refinement_run(&refinement, target / tick, 2e6, &err));
    double bound = tick * value_of_bound(refinement_bound(&refinement));
    *floor = tick * answer.floors.bound;
    refinement_close(&refinement);
    answer_free(&answer);
    problem_free(&problem);
    mssp_options_free(options);
    return bound;
}

/* A target above the value lets an unsound bound show. */
static void it_holds_with_durations_and_many_agents(void **unused) {
    (void)unused;
    static const uint32_t agents[] = {2, 3, 5, 40};
    unsigned met = 0;
    for (uint32_t seed = 0; seed < 160; seed++) {
        timed_shape_t shape = {5 + seed % 4, agents[seed / 4 % 4], 5, seed % 3 * 20};
        mssp_instance *instance = random_timed_instance(seed, shape);
        mssp_result *result = solve_with(instance, "solver=response effort=0.2");
        if (result->value > 0 && result->value < 10 && result->value < result->baseline) {
            double floor = 0,
                   bound = refined_bound(instance, 1.01 * result->value, "threads=1", &floor);
            assert_at_most(bound, result->value, 1e-12);
            assert_true(bound ==
                        refined_bound(instance, 1.01 * result->value, "threads=2", &floor));
            met += bound > result->value * (1 - 1e-4) && floor < result->value * (1 - 1e-3);
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_in_range(met, 5, 160);
}

static void proving_closes_what_the_default_leaves_open(void **unused) {
    (void)unused;
    unsigned closed = 0;
    for (uint32_t seed = 1; seed <= 12; seed++) {
        mssp_instance *instance =
            city_instance((mssp_city){.length = 8, .width = 5, .congestion = 0.2, .seed = seed}, 5);
        mssp_result *before = solve_with(instance, "effort=0 epsilon=1e-3");
        mssp_result *after = solve_with(instance, "effort=0 epsilon=1e-3 prove=true");
        assert_int_equal(after->outcome, MSSP_OPTIMAL);
        assert_at_most(after->value, before->value, 1e-3); /* dropping departures may cost that */
        assert_at_most(before->lower_bound, after->lower_bound, 1e-12);
        closed += before->outcome != MSSP_OPTIMAL;
        mssp_result_free(before);
        mssp_result_free(after);
        mssp_instance_free(instance);
    }
    assert_in_range(closed, 1, 12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_holds_with_durations_and_many_agents),
        cmocka_unit_test(proving_closes_what_the_default_leaves_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
