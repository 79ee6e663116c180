/* Sweeps only start on instances too large to check, so these tests start them by hand. */
#include "coorhit/sweep.h"
#include "fixtures.h"
#include "single/baseline.h"

/* The start's bound after enough sweeps, none of which may pass the optimum. */
static double swept_bound(const mssp_instance *instance, const char *settings, double best_value) {
    mssp_error err;
    mssp_options *options = options_from(settings);
    problem task;
    answer best = {0};
    space graph;
    sweeper sweeps;
    double work = 0, bound = 0;
    assert_ok(problem_build(&task, instance, options, &err));
    assert_ok(solve_lp(&task, &best, &err));
    assert_ok(space_open(&graph, &task, &best.baseline, &err));
    assert_ok(space_drop_dominated_choices(&graph, &err));
    assert_ok(sweeper_plan(&sweeps, &graph, &work, &err));
    assert_true(isfinite(work));
    assert_ok(sweeper_start(&sweeps, &err));
    for (int done = 0; done < 500 && bound < best_value * (1 - 1e-9); done++) {
        sweep_lattice(&sweeps, 1e-12);
        bound = lattice_bound(&sweeps.table, graph.seats.start);
        assert_at_most(bound, best_value, 1e-12);
    }
    pool_release(&sweeps.table.memory);
    space_close(&graph);
    mssp_strategy_free(best.strategy);
    problem_free(&task);
    mssp_options_free(options);
    return bound;
}

static void sweeps_converge_to_the_linear_programs_optimum(void **unused) {
    (void)unused;
    size_t compared = 0;
    for (uint32_t seed = 0; seed < 150; seed++) {
        mssp_instance *instance = seed % 25 ? random_instance(seed, 7, 3 + seed % 2)
                                            : city_instance((mssp_city){3, 3, 0.6, seed}, 3);
        mssp_result *result = solve_with(instance, "solver=coorhit-lp");
        if (mssp_instance_teams(instance) == 1 && result->value < 12) {
            assert_close(swept_bound(instance, "", result->value), result->value, 2e-9);
            compared++;
        }
        mssp_result_free(result);
        mssp_instance_free(instance);
    }
    assert_true(compared > 50);
}

static void a_congested_city_is_solved_alike_on_any_threads(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){22, 5, 0.3, 3}, 3);
    mssp_result *alone = solve_with(instance, "solver=coorhit threads=1");
    mssp_result *shared = solve_with(instance, "solver=coorhit threads=3");
    assert_int_equal(alone->outcome, MSSP_OPTIMAL);
    assert_close(shared->value, alone->value, 0);
    assert_close(shared->lower_bound, alone->lower_bound, 0);
    assert_value_is_the_strategys(instance, alone);
    assert_close(swept_bound(instance, "threads=2", alone->value), alone->value, 2e-9);
    mssp_result_free(alone);
    mssp_result_free(shared);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_converge_to_the_linear_programs_optimum),
        cmocka_unit_test(a_congested_city_is_solved_alike_on_any_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
