/* Sweeps only start on instances too large to check, so these tests start them by hand. */
#include "fixtures.h"
#include "multiagent/baseline.h"
#include "solvers/coorhit/greedy.h"
#include "solvers/coorhit/sweep.h"

typedef struct {
    mssp_options *options;
    problem_t problem;
    answer_t answer;
    space_t graph;
    sweeper_t sweeps;
} rig;

static void open_rig(rig *run, const mssp_instance *instance, const char *settings) {
    mssp_error err;
    double work = 0;
    *run = (rig){.options = options_from(settings)};
    assert_ok(problem_build(&run->problem, instance, run->options, &err));
    assert_ok(answer_from_baseline(&run->problem, &run->answer, &err));
    assert_ok(space_open(&run->graph, &run->problem, &run->answer.baseline, &err));
    assert_ok(space_drop_dominated_choices(&run->graph, &err));
    assert_ok(sweeper_plan(&run->sweeps, &run->graph, &work, &err));
    assert_true(isfinite(work));
    assert_ok(sweeper_start(&run->sweeps, &err));
}

static void close_rig(rig *run) {
    pool_release(&run->sweeps.table.memory);
    space_close(&run->graph);
    mssp_strategy_free(run->answer.strategy);
    problem_free(&run->problem);
    mssp_options_free(run->options);
}

/* Sweeps the lowest `levels`, which must not lift the start's bound past the optimum. */
static double sweep(rig *run, uint32_t levels, double best_value) {
    sweep_lattice(&run->sweeps, levels, 1e-12);
    double bound = lattice_bound(&run->sweeps.table, run->graph.slots.start);
    assert_at_most(bound, best_value, 1e-12);
    return bound;
}

/* The start's bound after enough sweeps, whole and partial, with slack declared here and there. */
static double swept_bound(const mssp_instance *instance, const char *settings, double best_value) {
    rig run;
    open_rig(&run, instance, settings);
    uint32_t levels = run.sweeps.table.mdp.states;
    double bound = 0;
    for (uint32_t done = 0; done < 500 && bound < best_value * (1 - 1e-9); done++) {
        sweep(&run, done % levels, best_value);
        run.sweeps.slack[done % levels] = 1;
        bound = sweep(&run, levels, best_value);
    }
    close_rig(&run);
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

static void rows_past_one_batch_are_swept_too(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){135, 2, 0.2, 4}, 3);
    mssp_result *result = solve_with(instance, "solver=coorhit");
    rig run;
    open_rig(&run, instance, "");
    assert_true(run.sweeps.table.mdp.states > MAX_BATCH);
    close_rig(&run);
    assert_value_is_the_strategys(instance, result);
    assert_close(swept_bound(instance, "", result->value), result->value, 2e-9);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static double slack_of_greedy_strategy(rig *run) {
    mssp_error err;
    assert_ok(space_restart(&run->graph, &err));
    run->graph.quota = SIZE_MAX;
    assert_ok(follow_lattice(&run->graph, 1e-9, run->sweeps.slack, &err));
    return sweeper_slack(&run->sweeps);
}

static void slack_shows_a_loose_bound_and_vanishes_with_it(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){4, 3, 0.5, 1}, 3);
    mssp_result *result = solve_with(instance, "solver=coorhit-lp");
    rig run;
    open_rig(&run, instance, "");
    double shortfall = result->value - lattice_bound(&run.sweeps.table, run.graph.slots.start);
    assert_true(shortfall > 0.01);
    assert_true(slack_of_greedy_strategy(&run) > shortfall / 2);
    for (int done = 0; done < 50; done++) {
        sweep(&run, run.sweeps.table.mdp.states, result->value);
    }
    assert_true(slack_of_greedy_strategy(&run) < 1e-9);
    close_rig(&run);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_converge_to_the_linear_programs_optimum),
        cmocka_unit_test(a_congested_city_is_solved_alike_on_any_threads),
        cmocka_unit_test(rows_past_one_batch_are_swept_too),
        cmocka_unit_test(slack_shows_a_loose_bound_and_vanishes_with_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
