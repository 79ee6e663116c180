/* How promptly the solvers stop, in counted work and not in seconds. */
#include <stdlib.h>

#include "fixtures.h"
#include "multiagent/search/baseline.h"
#include "multiagent/value/profile.h"
#include "solve/search.h"

/* A unit takes a nanosecond or a few. */
enum { LONGEST_STRETCH = 20000000, LONGEST_WORK_AFTER_HALT = 2 * WORK_AFTER_HALT };

typedef struct {
    budget_t *budget;
    size_t polls_left;
} countdown_t;

/* Asks to be called at every poll, so that the clock has no say in where the stop falls. */
static bool stop_after_polls(void *context, const mssp_progress *progress) {
    (void)progress;
    countdown_t *countdown = context;
    countdown->budget->next_report = 0;
    return countdown->polls_left-- == 0;
}

/* Returns whether the solver was still at work after that many polls. */
static bool check_stop(const mssp_instance *instance, const char *settings, size_t polls,
                       const mssp_result *known) {
    mssp_error err;
    problem_t problem;
    answer_t answer = {0};
    budget_t budget;
    countdown_t countdown = {&budget, polls};
    mssp_options *options = options_from(settings);
    mssp_options_set_monitor(options, stop_after_polls, &countdown);
    budget = budget_start(options_limits(options));
    assert_ok(problem_build(&problem, instance, options, &budget, &err));
    assert_ok(run_method(&problem, choose_method(instance, options), &answer, &err));
    bool was_stopped = problem.budget->stopped == STOPPED_BY_MONITOR;
    budget_poll(problem.budget);
    assert_in_range(problem.budget->longest_stretch, 1, LONGEST_STRETCH);
    assert_in_range(problem.budget->work_after_halt, 0, LONGEST_WORK_AFTER_HALT);
    assert_true(isfinite(answer.value.upper));
    assert_at_most(known->coordinated_bound, answer.value.upper, 1e-9);
    assert_at_most(answer_lower_bound(&answer), known->value, 1e-9);
    answer_free(&answer);
    problem_free(&problem);
    mssp_options_free(options);
    return was_stopped;
}

static void check_solver(mssp_city city, uint32_t agents, const char *settings) {
    mssp_instance *instance = city_instance(city, agents);
    mssp_result *known = solve_with(instance, "");
    int stops = 0;
    for (size_t polls = 0; polls < 400; polls = 3 * polls + 1) {
        stops += check_stop(instance, settings, polls, known);
    }
    assert_true(stops >= 2);
    mssp_result_free(known);
    mssp_instance_free(instance);
}

static void autonomous_solvers_poll_often_and_stop_soon(void **unused) {
    (void)unused;
    mssp_city city = {200, 5, 0.3, 2};
    check_solver(city, 5, "solver=lp");
    check_solver(city, 5, "solver=sp");
    check_solver(city, 5, "solver=response");
    check_solver(city, 5, "solver=autohit init=random");
    check_solver((mssp_city){40, 5, 0.3, 2}, 12, "solver=exhaustive time_limit=1000");
}

static void coordinated_solvers_poll_often_and_stop_soon(void **unused) {
    (void)unused;
    check_solver((mssp_city){40, 5, 0.3, 2}, 12, "solver=coorhit");
    check_solver((mssp_city){6, 3, 0.3, 2}, 2, "solver=coorhit-lp");
}

static void exact_arithmetic_polls_often_and_stops_soon(void **unused) {
    (void)unused;
    check_solver((mssp_city){20, 5, 0.3, 2}, 3, "solver=lp exact=true");
    check_solver((mssp_city){10, 5, 0.3, 2}, 2, "solver=coorhit exact=true");
}

/* Returns whether some own optimum was left without values. */
static bool check_when_overdue(const mssp_instance *instance, const char *settings,
                               const mssp_result *known) {
    mssp_error err;
    problem_t problem;
    answer_t answer = {0};
    mssp_interval truth;
    mssp_options *options = options_from(settings);
    budget_t budget = budget_start((limits_t){0});
    budget.stopped = budget.halted = STOPPED_BY_TIME;
    budget.work_after_halt = WORK_AFTER_HALT + 1;
    assert_ok(problem_build(&problem, instance, options, &budget, &err));
    assert_ok(run_method(&problem, choose_method(instance, options), &answer, &err));
    assert_ok(mssp_evaluate(instance, answer.strategy, NULL, &truth, &err));
    assert_at_most(answer.value.lower, truth.upper, 1e-9);
    assert_at_most(truth.lower, answer.value.upper, 1e-9);
    assert_at_most(answer_coordinated_bound(&answer), known->value, 1e-9);
    bool is_unvalued = has_unvalued_team(&problem);
    answer_free(&answer);
    problem_free(&problem);
    mssp_options_free(options);
    return is_unvalued;
}

static void an_answer_is_sound_even_if_no_system_could_be_solved(void **unused) {
    (void)unused;
    const char *solvers[] = {"solver=sp",      "solver=response",   "solver=autohit",
                             "solver=coorhit", "solver=coorhit-lp", "solver=exhaustive"};
    int unvalued = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        mssp_instance *instance = random_instance(seed, 5 + seed % 4, 1 + seed / 3 % 2);
        mssp_result *known = solve_with(instance, "solver=coorhit");
        for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
            unvalued += check_when_overdue(instance, solvers[i], known);
        }
        mssp_result_free(known);
        mssp_instance_free(instance);
    }
    assert_true(unvalued > 30);
}

static void evaluations_after_a_halt_share_its_allowance(void **unused) {
    (void)unused;
    mssp_error err;
    problem_t problem;
    mssp_strategy *profile = NULL;
    mssp_options *options = options_from("");
    mssp_instance *instance =
        alike_agents(model_from("0 0:0.999999999 1:0.000000001; 1 1:1"), 2, 0, 1);
    open_problem(&problem, instance, options);
    assert_ok(baseline_profile(&problem, OWN_OPTIMUM, &profile, &err));
    problem.budget->stopped = problem.budget->halted = STOPPED_BY_TIME;
    size_t work = 0;
    for (int i = 0; i < 5; i++) {
        evaluation_t found;
        assert_ok(evaluate_profile(&problem, profile, &found, &err));
        assert_true(found.value.lower <= 5e8 + 1 && 5e8 <= found.value.upper);
        assert_at_most(found.value.upper, 1e9, 1e-6);
        work += found.work;
    }
    assert_in_range(work, 1, WORK_AFTER_HALT / 2);
    mssp_strategy_free(profile);
    problem_free(&problem);
    mssp_instance_free(instance);
    mssp_options_free(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(autonomous_solvers_poll_often_and_stop_soon),
        cmocka_unit_test(coordinated_solvers_poll_often_and_stop_soon),
        cmocka_unit_test(an_answer_is_sound_even_if_no_system_could_be_solved),
        cmocka_unit_test(evaluations_after_a_halt_share_its_allowance),
        cmocka_unit_test(exact_arithmetic_polls_often_and_stops_soon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
