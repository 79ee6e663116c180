/* Coordinated agents with durations, against the unrolled model and against a naive product. */
#include "timed_oracle.h"

static const char *const SOLVERS[] = {"solver=coorhit", "solver=coorhit-lp"};

/* Returns whether the optimum needs a table. */
static bool check_solver(const mssp_instance *timed, const char *solver, double optimum) {
    mssp_result *result = solve_with(timed, solver);
    bool has_table = mssp_strategy_progress(result->strategy) != NULL;
    if (isinf(result->value)) {
        assert_true(optimum > 1e4);
    } else {
        assert_int_equal(result->outcome, MSSP_OPTIMAL);
        assert_close(1 + result->value, 1 + optimum, 2e-9);
        assert_at_most(1 + result->lower_bound, 1 + optimum, 2e-9);
        assert_value_is_the_strategys(timed, result);
    }
    mssp_result_free(result);
    return has_table;
}

static void solvers_agree_with_the_unrolled_model(void **unused) {
    (void)unused;
    size_t tables = 0;
    for (uint32_t seed = 0; seed < 40; seed++) {
        uint32_t agents = seed % 4 == 3 ? 3 : 2;
        timed_shape_t shape = {agents == 3 ? 4 : 4 + seed % 3, agents, seed % 8 == 0 ? 12 : 4, 0};
        mssp_instance *timed = random_timed_instance(seed, shape), *plain = unrolled(timed);
        mssp_result *twin = solve_with(plain, "solver=coorhit");
        for (size_t i = 0; i < (agents == 2 ? 2 : 1); i++) {
            tables += check_solver(timed, SOLVERS[i], mssp_instance_tick(timed) * twin->value);
        }
        mssp_result_free(twin);
        mssp_instance_free(plain);
        mssp_instance_free(timed);
    }
    assert_true(tables >= 10);
}

static void instant_moves_agree_with_a_naive_product(void **unused) {
    (void)unused;
    size_t tables = 0;
    for (uint32_t seed = 0; seed < 150; seed++) {
        uint32_t agents = seed % 10 == 9 ? 3 : 2;
        timed_shape_t shape = {agents == 3 ? 4 : 4 + seed % 5, agents, 3, 30 + 20 * (seed % 3)};
        mssp_instance *timed = random_timed_instance(seed, shape);
        double optimum = naive_timed_optimum(timed);
        for (size_t i = 0; i < 2; i++) {
            tables += check_solver(timed, SOLVERS[i], optimum);
        }
        /* Its bound comes from the search alone, where coorhit may turn to the whole product. */
        mssp_result *autonomous = solve_with(timed, "solver=response");
        assert_true(optimum > 1e4 ||
                    autonomous->coordinated_bound <= optimum * (1 + 1e-10) + 1e-12);
        mssp_result_free(autonomous);
        mssp_instance_free(timed);
    }
    assert_true(tables >= 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solvers_agree_with_the_unrolled_model),
        cmocka_unit_test(instant_moves_agree_with_a_naive_product),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
