/* How promptly whole calls stop, in counted work and not in seconds. Every poll of every budget
 * comes through the wrapper below. */
#include <mssp/parts.h>

#include "timed.h"

/* A unit takes a nanosecond or a few. */
enum { LONGEST_STRETCH = 20000000, LONGEST_WORK_AFTER_HALT = 3 * WORK_AFTER_HALT };

typedef struct {
    size_t polls_left, longest_stretch, work_after_halt;
    bool is_halted;
} watch_t;

static watch_t watch;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
bool __real_budget_poll(budget_t *budget);
bool __wrap_budget_poll(budget_t *budget);

/* The monitor is asked at every poll, so that the clock has no say in where the stop falls. */
bool __wrap_budget_poll(budget_t *budget) {
    watch.longest_stretch = MAX(watch.longest_stretch, budget->unpolled);
    watch.work_after_halt += watch.is_halted ? budget->unpolled : 0;
    for (budget_t *above = budget; above; above = above->parent) {
        above->next_report = 0;
    }
    return __real_budget_poll(budget);
}
// NOLINTEND(bugprone-reserved-identifier)

static bool stop_after_polls(void *context, const mssp_progress *progress) {
    (void)context;
    (void)progress;
    return watch.is_halted |= watch.polls_left-- == 0;
}

static mssp_options *watched_options(const char *settings, size_t polls) {
    mssp_error err;
    mssp_options *options = options_from(settings);
    assert_ok(mssp_options_set(options, "threads", "1", &err));
    mssp_options_set_monitor(options, stop_after_polls, NULL);
    watch = (watch_t){.polls_left = polls};
    return options;
}

static bool has_stopped_promptly(void) {
    assert_in_range(watch.longest_stretch, 0, LONGEST_STRETCH);
    assert_in_range(watch.work_after_halt, 0, LONGEST_WORK_AFTER_HALT);
    return watch.is_halted;
}

/* Takes over the instance. */
static void check_solve(mssp_instance *instance, const char *settings) {
    mssp_error err;
    mssp_result *known = solve_with(instance, "effort=0");
    int stops = 0;
    for (size_t polls = 0; polls < 1500; polls = 3 * polls + 1) {
        mssp_options *options = watched_options(settings, polls);
        mssp_result *result = NULL;
        assert_ok(mssp_solve(instance, options, &result, &err));
        stops += has_stopped_promptly();
        assert_at_most(known->coordinated_bound, result->value, 1e-9);
        assert_at_most(result->lower_bound, known->value, 1e-9);
        mssp_result_free(result);
        mssp_options_free(options);
    }
    assert_true(stops >= 3);
    mssp_result_free(known);
    mssp_instance_free(instance);
}

/* The first from `seed` on whose optimum takes some finding. */
static mssp_instance *hard_timed_instance(uint64_t seed, timed_shape_t shape) {
    for (;; seed++) {
        mssp_instance *instance = random_timed_instance(seed, shape);
        mssp_result *baseline = solve_with(instance, "solver=lp");
        bool is_hard = isfinite(baseline->value) && baseline->value > 1.01 * baseline->lower_bound;
        mssp_result_free(baseline);
        if (is_hard) {
            return instance;
        }
        mssp_instance_free(instance);
    }
}

static void timed_solves_stop_soon(void **unused) {
    (void)unused;
    check_solve(hard_timed_instance(1, (timed_shape_t){200, 5, 60, 0}), "");
    check_solve(hard_timed_instance(1, (timed_shape_t){200, 5, 60, 40}), "");
    check_solve(hard_timed_instance(1, (timed_shape_t){60, 3, 30, 20}), "solver=coorhit");
}

static void rounded_solves_stop_soon(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *timed = hard_timed_instance(1, (timed_shape_t){200, 4, 60, 10}), *rounded = NULL;
    assert_ok(mssp_instance_with_reward(timed, 0, "0.7", &rounded, &err));
    check_solve(rounded, "");
    mssp_instance_free(timed);
}

static void proving_and_simplifying_solves_stop_soon(void **unused) {
    (void)unused;
    check_solve(city_instance((mssp_city){100, 5, 0.3, 2}, 5), "prove=true");
    check_solve(city_instance((mssp_city){100, 5, 0.3, 2}, 5), "simplify=0.01 effort=0");
}

static void an_endless_simulation_stops_with_the_runs_so_far(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = alike_agents(model_from(FORK), 2, 0, 5);
    mssp_result *result = solve_with(instance, "");
    mssp_options *options = watched_options("", 20);
    mssp_sample sample;
    uint64_t runs = 0;
    assert_ok(mssp_simulate_within(instance, result->strategy,
                                   &(mssp_simulation){UINT64_MAX, 100, 1}, options, &sample, &runs,
                                   &err));
    assert_true(has_stopped_promptly() && runs > 100);
    assert_true(fabs(sample.mean - result->value) < 5 * sample.standard_error);
    mssp_options_free(options);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static void a_long_curve_stops_soon(void **unused) {
    (void)unused;
    enum { STEPS = 100000 };
    static double curve[STEPS];
    mssp_error err;
    mssp_instance *instance = hard_timed_instance(1, (timed_shape_t){200, 2, 60, 0});
    mssp_options *options = watched_options("", 20);
    assert_fails(mssp_survival_bound(instance, STEPS, options, curve, &err), MSSP_ERR_TOO_LARGE,
                 "stopped by");
    assert_true(has_stopped_promptly());
    mssp_options_free(options);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(timed_solves_stop_soon),
        cmocka_unit_test(rounded_solves_stop_soon),
        cmocka_unit_test(proving_and_simplifying_solves_stop_soon),
        cmocka_unit_test(an_endless_simulation_stops_with_the_runs_so_far),
        cmocka_unit_test(a_long_curve_stops_soon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
