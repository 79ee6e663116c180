/* Sweeps only start on instances too large to check, so these tests start them by hand. */
#include "fixtures.h"
#include "multiagent/search/baseline.h"
#include "solvers/coorhit/greedy.h"
#include "solvers/coorhit/sweep.h"

typedef struct {
    mssp_options *options;
    problem_t problem;
    answer_t answer;
    search_t search;
    sweeper_t sweeper;
} fixture_t;

static void open_fixture(fixture_t *fixture, const mssp_instance *instance, const char *settings) {
    mssp_error err;
    double work = 0;
    *fixture = (fixture_t){.options = options_from(settings)};
    open_problem(&fixture->problem, instance, fixture->options);
    assert_ok(answer_from_baseline(&fixture->problem, &fixture->answer, &err));
    assert_ok(search_open(&fixture->search, &fixture->problem, &fixture->answer, &err));
    assert_ok(search_drop_dominated_choices(&fixture->search, &err));
    assert_ok(sweeper_plan(&fixture->sweeper, &fixture->search, &work, &err));
    assert_true(isfinite(work));
    assert_ok(sweeper_start(&fixture->sweeper, &err));
}

static void close_fixture(fixture_t *fixture) {
    pool_release(&fixture->sweeper.array.memory);
    search_close(&fixture->search);
    answer_free(&fixture->answer);
    problem_free(&fixture->problem);
    mssp_options_free(fixture->options);
}

/* Sweeps the lowest `levels`, which must not lift the start's bound past the optimum. */
static double sweep(fixture_t *fixture, uint32_t levels, double best_value) {
    sweep_levels(&fixture->sweeper, levels, 1e-12);
    double bound = value_array_bound(&fixture->sweeper.array, fixture->search.slots.start);
    assert_at_most(bound, best_value, 1e-12);
    return bound;
}

/* The start's bound after enough sweeps, whole and partial, with slack declared here and there. */
static double swept_bound(const mssp_instance *instance, const char *settings, double best_value) {
    fixture_t fixture;
    open_fixture(&fixture, instance, settings);
    uint32_t levels = fixture.sweeper.array.mdp.states;
    double bound = 0;
    for (uint32_t done = 0; done < 500 && bound < best_value * (1 - 1e-9); done++) {
        sweep(&fixture, done % levels, best_value);
        fixture.sweeper.slack[done % levels] = 1;
        bound = sweep(&fixture, levels, best_value);
    }
    close_fixture(&fixture);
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
    assert_true(compared >= 51);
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
    fixture_t fixture;
    open_fixture(&fixture, instance, "");
    assert_true(fixture.sweeper.array.mdp.states > MAX_BATCH);
    close_fixture(&fixture);
    assert_value_is_the_strategys(instance, result);
    assert_close(swept_bound(instance, "", result->value), result->value, 2e-9);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static double slack_of_greedy_strategy(fixture_t *fixture) {
    mssp_error err;
    assert_ok(search_restart(&fixture->search, &err));
    fixture->search.quota = SIZE_MAX;
    assert_ok(extract_greedy_strategy(&fixture->search, 1e-9, fixture->sweeper.slack, &err));
    return sweeper_slack(&fixture->sweeper);
}

static void slack_shows_a_loose_bound_and_vanishes_with_it(void **unused) {
    (void)unused;
    mssp_instance *instance = city_instance((mssp_city){4, 3, 0.5, 1}, 3);
    mssp_result *result = solve_with(instance, "solver=coorhit-lp");
    fixture_t fixture;
    open_fixture(&fixture, instance, "");
    double shortfall =
        result->value - value_array_bound(&fixture.sweeper.array, fixture.search.slots.start);
    assert_true(shortfall > 0.01);
    assert_true(slack_of_greedy_strategy(&fixture) > shortfall / 2);
    for (int done = 0; done < 50; done++) {
        sweep(&fixture, fixture.sweeper.array.mdp.states, result->value);
    }
    assert_true(slack_of_greedy_strategy(&fixture) < 1e-9);
    close_fixture(&fixture);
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
