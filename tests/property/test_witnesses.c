/* A witness must be enough to find its bound again, without the search that chose it. */
#include "fixtures.h"
#include "solve/search.h"

typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    problem_t problem;
    answer_t answer;
} trial_t;

static void trial_open(trial_t *trial, mssp_instance *instance, const char *settings) {
    mssp_error err;
    *trial = (trial_t){instance, .options = options_from(settings)};
    trial->options->keeps_configurations = true;
    open_problem(&trial->problem, instance, trial->options);
    assert_ok(
        run_method(&trial->problem, choose_method(instance, trial->options), &trial->answer, &err));
}

static void trial_close(trial_t *trial) {
    answer_free(&trial->answer);
    problem_free(&trial->problem);
    mssp_options_free(trial->options);
    mssp_instance_free(trial->instance);
}

static mssp_instance *city(uint32_t seed, uint32_t agents) {
    return city_instance((mssp_city){8, 4, 0.3, seed}, agents);
}

static void the_own_optimum_keeps_values_that_pass_every_bellman_test(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 10; seed++) {
        trial_t trial;
        trial_open(&trial, city(seed, 1), "");
        const bound_t *bound = answer_bound(&trial.answer);
        const mdp_t *mdp = &trial.problem.teams->mdp;
        assert_true(bound->argument == BY_OWN_OPTIMUM && bound->numbers.count == mdp->states);
        assert_true(bound->value == bound->numbers.at[0]);
        for (uint32_t s = 0; s < mdp->states; s++) {
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
                assert_at_most(bound->numbers.at[s], 1 + mdp_expect(mdp, c, bound->numbers.at),
                               1e-14);
            }
        }
        trial_close(&trial);
    }
}

static void the_floor_is_the_sum_over_its_window(void **unused) {
    (void)unused;
    mssp_error err;
    for (uint32_t seed = 0; seed < 10; seed++) {
        trial_t trial;
        floors_t floors = {0};
        trial_open(&trial, city(seed, 3), "solver=lp");
        const bound_t *bound = answer_bound(&trial.answer);
        assert_true(bound->argument == BY_FLOOR && bound->scope == MSSP_SCOPE_ALL);
        assert_ok(find_floor_curves(&trial.problem, bound->window.horizon, &floors, &err));
        assert_close(floors.bound, bound->value, 1e-14);
        trial_close(&trial);
    }
}

/* Each split is of a node that exists by then, and at a choice of the state that it names. */
static void assert_splits_form_a_tree(const trial_t *trial, const bound_t *bound) {
    const mdp_t *mdp = &trial->problem.teams->mdp;
    for (size_t i = 0; i < bound->splits.count; i++) {
        split_t split = bound->splits.at[i];
        assert_in_range(split.node, i > 0, i * (trial->problem.agents + 1));
        assert_in_range(split.place.choice, mdp->first_choice[split.place.state],
                        mdp->first_choice[split.place.state + 1] - 1);
        assert_true(split.place.time < bound->window.horizon);
    }
}

static void a_proof_keeps_its_tree(void **unused) {
    (void)unused;
    size_t splits = 0;
    for (uint32_t seed = 0; seed < 20; seed++) {
        trial_t trial;
        trial_open(&trial, city(seed, 5), "prove=true epsilon=1e-4");
        const bound_t *bound = answer_bound(&trial.answer);
        if (bound->argument == BY_REFINEMENT) {
            assert_splits_form_a_tree(&trial, bound);
            splits += bound->splits.count;
        }
        trial_close(&trial);
    }
    assert_true(splits > 10);
}

static void coorhit_keeps_a_value_for_each_configuration(void **unused) {
    (void)unused;
    size_t kept = 0;
    for (uint32_t seed = 0; seed < 10; seed++) {
        trial_t trial;
        trial_open(&trial, city(seed, 2), "solver=coorhit");
        const bound_t *bound = answer_bound(&trial.answer);
        if (bound->argument == BY_CONFIGURATIONS) {
            assert_int_equal(bound->configurations.count, 2 * bound->numbers.count);
            assert_true(bound->numbers.count > 0 && bound->numbers.at[0] == bound->value);
            kept++;
        }
        trial_close(&trial);
    }
    assert_true(kept > 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_own_optimum_keeps_values_that_pass_every_bellman_test),
        cmocka_unit_test(the_floor_is_the_sum_over_its_window),
        cmocka_unit_test(a_proof_keeps_its_tree),
        cmocka_unit_test(coorhit_keeps_a_value_for_each_configuration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
