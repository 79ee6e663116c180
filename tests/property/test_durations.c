/* Autonomous agents with durations, against the unrolled model and against naive iteration. */
#include <mssp/evaluate.h>
#include <mssp/parts.h>

#include "timed.h"

enum { TICKS = 400, MAX_STATES = 80, SWEEPS = 3000 };

static void compare_with_unrolled(const mssp_instance *timed, size_t *finite) {
    mssp_instance *plain = unrolled(timed);
    double tick = mssp_instance_tick(timed);
    const char *solvers[] = {"solver=lp", "solver=response", "solver=exhaustive"};
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
        mssp_result *got = solve_with(timed, solvers[i]), *twin = solve_with(plain, solvers[i]);
        assert_at_most(got->lower_bound, tick * twin->value, 1e-10);
        assert_at_most(tick * twin->lower_bound, got->value, 1e-10);
        /* Two own optima may tie alone and differ in company, and a search may end elsewhere. */
        if (i == 2 || mssp_instance_agents(timed) == 1) {
            assert_close(got->value, tick * twin->value, 2e-9);
        } else if (i == 1) {
            assert_close(got->value, tick * twin->value, 1e-3);
        } else {
            assert_close(got->coordinated_bound, tick * twin->coordinated_bound, 1e-9);
        }
        *finite += i == 0 && isfinite(got->value);
        mssp_result_free(got);
        mssp_result_free(twin);
    }
    mssp_instance_free(plain);
}

static void solvers_agree_with_the_unrolled_model(void **unused) {
    (void)unused;
    size_t finite = 0;
    for (uint32_t seed = 0; seed < 40; seed++) {
        timed_shape_t shape = {4 + seed % 4, 1 + seed / 4 % 3, seed % 5 == 0 ? 40 : 5, 0};
        mssp_instance *timed = random_timed_instance(seed, shape);
        compare_with_unrolled(timed, &finite);
        mssp_instance_free(timed);
    }
    assert_in_range(finite, 15, 39);
}

/* The chance of not arriving by the deadline from each state at each time. */
typedef double chances_t[TICKS + 1][MAX_STATES];

static double chance_after(const mssp_instance *timed, chances_t chances, uint32_t deadline,
                           uint32_t time, uint32_t state, uint32_t choice) {
    const mssp_model *model = mssp_instance_model(timed);
    double sum = 0;
    for (uint32_t b = 0; b < mssp_model_branches(model, state, choice); b++) {
        mssp_branch branch = mssp_model_branch(model, state, choice, b);
        uint32_t end = time + branch_ticks(timed, state, choice, b);
        sum += branch.weight * (end > deadline ? 1 : chances[end][branch.successor]);
    }
    return sum;
}

/* Iterates each tick from above, which counts circling as not arriving. Without a strategy, this is
 * the least chance. */
static double naive_survival(const mssp_instance *timed, const mssp_strategy *strategy,
                             uint32_t agent, uint32_t deadline) {
    static chances_t chances;
    const mssp_model *model = mssp_instance_model(timed);
    for (uint32_t time = deadline + 1; time-- > 0;) {
        for (uint32_t s = 0; s < mssp_model_states(model); s++) {
            chances[time][s] = !mssp_instance_is_target(timed, agent, s);
        }
        for (int sweep = 0, fell = 1; sweep < SWEEPS && fell; sweep++) {
            fell = 0;
            for (uint32_t s = 0; s < mssp_model_states(model); s++) {
                for (uint32_t c = 0; c < mssp_model_choice_count(model, s); c++) {
                    bool is_allowed =
                        !strategy || mssp_strategy_move(strategy, agent, time, s, 0).choice == c;
                    double after =
                        is_allowed ? chance_after(timed, chances, deadline, time, s, c) : 1;
                    fell |= after < chances[time][s] - 1e-15;
                    chances[time][s] = fmin(chances[time][s], after);
                }
            }
        }
    }
    return chances[0][mssp_instance_start(timed, agent)];
}

static void check_curves(const mssp_instance *timed, const mssp_strategy *strategy) {
    static const uint32_t deadlines[] = {0, 1, 2, 3, 5, 8, 17};
    double curve[TICKS], floor[TICKS];
    mssp_error err;
    assert_ok(mssp_survival(timed, strategy, TICKS, NULL, curve, NULL, &err));
    assert_ok(mssp_survival_bound(timed, TICKS, NULL, floor, &err));
    for (size_t i = 0; i < sizeof deadlines / sizeof *deadlines; i++) {
        double followed = 1, least = 1;
        for (uint32_t agent = 0; agent < mssp_instance_agents(timed); agent++) {
            followed *= naive_survival(timed, strategy, agent, deadlines[i]);
            least *= naive_survival(timed, NULL, agent, deadlines[i]);
        }
        assert_true(fabs(curve[deadlines[i]] - followed) < 1e-10);
        assert_true(fabs(floor[deadlines[i]] - least) < 1e-10);
    }
}

static void check_value_is_the_sum(const mssp_instance *timed, const mssp_result *result) {
    mssp_interval value;
    mssp_error err;
    assert_ok(mssp_evaluate(timed, result->strategy, NULL, &value, &err));
    assert_close(value.upper, result->value, 1e-11);
    assert_curve_sums_to_value(timed, result);
}

static void instant_moves_and_their_cycles(void **unused) {
    (void)unused;
    size_t improved = 0;
    for (uint32_t seed = 0; seed < 120; seed++) {
        uint32_t states = seed % 60 == 0 ? MAX_STATES : 4 + seed % 6;
        timed_shape_t shape = {states, 1 + seed / 6 % 3, 5, seed % 2 ? 30 : 70};
        mssp_instance *timed = random_timed_instance(seed, shape);
        mssp_result *response = solve_with(timed, "solver=response");
        mssp_result *paths = solve_with(timed, "solver=sp");
        assert_at_most(response->value, paths->value, 1e-12);
        assert_true(shape.agents > 1 || response->outcome == MSSP_OPTIMAL ||
                    isinf(response->value));
        improved += response->value < response->baseline * (1 - 1e-6);
        mssp_result *results[] = {response, paths};
        for (size_t i = 0; i < 2; i++) {
            check_curves(timed, results[i]->strategy);
            check_value_is_the_sum(timed, results[i]);
            mssp_result_free(results[i]);
        }
        mssp_instance_free(timed);
    }
    assert_in_range(improved, 5, 120);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solvers_agree_with_the_unrolled_model),
        cmocka_unit_test(instant_moves_and_their_cycles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
