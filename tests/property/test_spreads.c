/* Histograms as spreads, against the same moves in stages and in every width of vector. */
#include <stdlib.h>

#include "agent/pass/reply.h"
#include "histograms.h"
#include "multiagent/search/baseline.h"
#include "support/random.h"
#include "timed.h"

enum { HORIZON = 300, SEEDS = 24 };

/* Dense and sparse ones, from one bin to more than a block of vectors has. */
static mssp_instance *roads(uint32_t seed, uint32_t agents) {
    static const uint32_t bins[] = {1, 2, 5, 17, 40, 70};
    return histogram_roads(seed, (roads_shape_t){8, 3, 2, bins[seed % 6], seed / 6 % 2 ? 1 : 4},
                           agents);
}

typedef struct {
    double cost, survival[HORIZON + 1];
} replied_t;

static replied_t reply_on(const problem_t *problem, uint64_t seed) {
    SCRATCH_POOL(scratch);
    random_source_t random = random_seeded(seed);
    double weights[HORIZON + 1] = {0};
    for (int t = 0; t < HORIZON; t++) {
        weights[t] = random_unit(&random);
    }
    replied_t replied;
    const team_t *team = problem->teams;
    reply_t reply = reply_new(&scratch, &team->quotient, &team->optimum, (window_t){0, HORIZON},
                              problem->budget);
    replied.cost = reply_cost(&reply, &(weights_t){weights, 0}, 0);
    reply_plan(&reply, 0, NULL, NULL, &(plan_t){.curve.survival = replied.survival});
    return replied;
}

static void a_reply_is_that_of_the_moves_in_stages(void **unused) {
    (void)unused;
    mssp_options options = options_defaults();
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        mssp_instance *instance = roads(seed, 1);
        problem_t spread, staged;
        open_problem(&spread, instance, &options);
        open_problem_in_stages(&staged, instance, &options);
        assert_true(spread.teams->mdp.states < 8 && !staged.teams->mdp.spreads);
        replied_t found = reply_on(&spread, seed), expected = reply_on(&staged, seed);
        assert_close(found.cost, expected.cost, 1e-12);
        for (int t = 0; t < HORIZON; t++) {
            assert_close(1 + found.survival[t], 1 + expected.survival[t], 1e-9);
        }
        problem_free(&spread);
        problem_free(&staged);
        mssp_instance_free(instance);
    }
}

static void every_width_of_vector_rounds_alike(void **unused) {
    (void)unused;
    mssp_options options = options_defaults();
    for (uint32_t seed = 0; seed < 2 * SEEDS; seed++) {
        mssp_instance *instance =
            seed < SEEDS ? roads(seed, 1) : city_instance((mssp_city){20, 4, 0.3, seed}, 1);
        problem_t problem;
        open_problem(&problem, instance, &options);
        replied_t widest = reply_on(&problem, seed);
        for (vectors_t vectors = VECTORS_PORTABLE; vectors < widest_vectors(); vectors++) {
            problem.budget->vectors = vectors;
            replied_t narrower = reply_on(&problem, seed);
            assert_memory_equal(&narrower, &widest, sizeof widest);
        }
        problem_free(&problem);
        mssp_instance_free(instance);
    }
}

static void a_solve_agrees_with_that_of_the_unrolled_model(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        mssp_instance *timed =
            histogram_roads(seed, (roads_shape_t){5, 3, 2, 2 + seed % 9, 1 + seed % 3}, 3);
        timed = seed % 2 ? ask_of_arrivals(timed, 1, MSSP_QUESTION_DEADLINE, "9") : timed;
        mssp_instance *steps = unrolled(timed);
        steps = seed % 2 ? ask_of_arrivals(steps, 1, MSSP_QUESTION_DEADLINE, "9") : steps;
        mssp_result *found = solve_with(timed, "effort=0.2"),
                    *portable = solve_with(timed, "effort=0.2 portable=true"),
                    *expected = solve_with(steps, "effort=0.2");
        assert_close(found->value, expected->value, seed % 2 ? 1e-12 : 1e-3);
        assert_at_most(found->lower_bound, expected->value, 1e-12);
        assert_at_most(expected->lower_bound, found->value, 1e-12);
        assert_true(portable->value == found->value && portable->lower_bound == found->lower_bound);
        if (seed % 2 == 0) {
            assert_value_is_the_strategys(timed, found);
        }
        mssp_result_free(found);
        mssp_result_free(portable);
        mssp_result_free(expected);
        mssp_instance_free(steps);
        mssp_instance_free(timed);
    }
}

static void cut_floors_lose_next_to_nothing(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_options options = options_defaults();
    mssp_instance *instance = histogram_roads(1, (roads_shape_t){900, 3, 3, 12, 4}, 3);
    problem_t problem;
    answer_t answer = {0};
    floors_t whole;
    open_problem(&problem, instance, &options);
    assert_ok(answer_from_baseline(&problem, &answer, &err));
    assert_ok(find_floor_curves(&problem, horizon_past(&answer.baseline), &whole, &err));
    assert_true(answer.floors.is_cut && answer.floors.horizon < whole.horizon);
    assert_at_most(answer.floors.bound, whole.bound, 1e-14);
    assert_close(answer.floors.bound, whole.bound, 1e-8);
    answer_free(&answer);
    problem_free(&problem);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_is_that_of_the_moves_in_stages),
        cmocka_unit_test(every_width_of_vector_rounds_alike),
        cmocka_unit_test(a_solve_agrees_with_that_of_the_unrolled_model),
        cmocka_unit_test(cut_floors_lose_next_to_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
