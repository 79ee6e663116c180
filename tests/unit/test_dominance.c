#include "fixtures.h"
#include "multiagent/dominance.h"

/* Whether choice 0 of state 0 is still useful. Its choice 1 is the own optimum. */
static bool keeps_first_choice(const char *text, uint32_t target) {
    mssp_error err;
    mssp_instance *instance = alike_agents(model_from(text), 2, 0, target);
    mssp_options options = options_defaults();
    problem_t problem;
    bool useful[] = {true, true, true, true, true, true, true, true};
    open_problem(&problem, instance, &options);
    assert_int_equal(problem.teams->optimum.choice[0], 1);
    assert_ok(drop_dominated_choices(problem.teams, problem.budget, useful, &err));
    problem_free(&problem);
    mssp_instance_free(instance);
    return useful[0];
}

static void a_detour_is_dropped(void **unused) {
    (void)unused;
    assert_false(keeps_first_choice("0 1:0.3 2:0.7; 0 1:0.3 3:0.7; 1 2:1; 2 3:1", 3));
}

/* Choice 1 is quicker on average, but ten times as likely to end in the very slow state 1. */
static void a_rare_outcome_is_not_rounded_away(void **unused) {
    (void)unused;
    assert_true(
        keeps_first_choice("0 1:1e-18 2:1; 0 1:1e-17 3:1; 1 1:0.999999 2:0.000001; 2 3:1", 3));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_detour_is_dropped),
        cmocka_unit_test(a_rare_outcome_is_not_rounded_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
