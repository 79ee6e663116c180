#include <string.h>

#include "fixtures.h"

static bool same_hash(const char *left, const char *right) {
    mssp_model *a = model_from(left), *b = model_from(right);
    bool same = strcmp(mssp_model_hash(a), mssp_model_hash(b)) == 0;
    mssp_model_free(a);
    mssp_model_free(b);
    return same;
}

static void the_hash_is_of_content(void **unused) {
    (void)unused;
    assert_true(same_hash("0 0:0.3 1:0.7", "0 1:7/10 0:0.1 0:2e-1 1:0; 1 1:1"));
    assert_true(same_hash("0 0:0.1 1:0.9", "0 0:0.10000000000000001 1:0.90000000000000002"));
    assert_true(same_hash("0 0:1/3 1:2/3", "0 0:1/6 1:4/6 0:1/6"));
    assert_false(same_hash("0 0:1/3 1:2/3", "0 0:0.3333333333333333 1:0.6666666666666666"));
    assert_false(same_hash("0 0:0.3 1:0.7", "0 0:0.7 1:0.3"));
    assert_false(same_hash("0 0:1; 0 1:1", "0 1:1; 0 0:1"));
}

static void fractions_are_kept_only_where_needed(void **unused) {
    (void)unused;
    mssp_model *model = model_from("0 0:1/2 1:1/3 2:1/6; 1 0:1/4 1:3/4");
    assert_null(mssp_model_fraction(model, 0, 0, 0));
    assert_string_equal(mssp_model_fraction(model, 0, 0, 1), "1/3");
    assert_null(mssp_model_fraction(model, 1, 0, 1));
    assert_close(mssp_model_row(model, 0, 0).weights[2], 1.0 / 6, 0);
    mssp_model_free(model);
}

static void states_without_choices_loop(void **unused) {
    (void)unused;
    mssp_model *model = model_from("1 0:1; 3 4:1");
    for (uint32_t state = 0; state < 5; state += 2) {
        assert_int_equal(mssp_model_choice_count(model, state), 1);
        assert_int_equal(mssp_model_row(model, state, 0).successors[0], state);
    }
    assert_non_null(strstr(mssp_model_note(model, 0), "3 states have no choices"));
    mssp_model_free(model);
}

static void only_a_visible_correction_is_noted(void **unused) {
    (void)unused;
    mssp_model *rounded = model_from("0 0:0.33333333333 1:0.66666666666; 1 0:0.06 1:0.94");
    mssp_model *lossy = model_from("0 0:0.999999 1:0.0000005; 1 1:1");
    assert_int_equal(mssp_model_notes(rounded), 0);
    assert_non_null(strstr(mssp_model_note(lossy, 0), "sums to 0.9999995"));
    mssp_model_free(rounded);
    mssp_model_free(lossy);
}

static void bad_models_are_refused_with_the_cause(void **unused) {
    (void)unused;
    const char *cases[][2] = {
        {"0 1:1; 0 0:0.5 1:0.3", "choice 1 of state 0 sum to 0.8"},
        {"0 0:0", "sum to 0"},
        {"0 0:1.5 1:-0.5", "-0.5 is negative"},
        {"0 0:nan", "found \"nan\""},
        {"0 0:1 1:1e-400", "1e-300"},
        {"0 0:1e400", "1e-300"},
        {"1 0:1; 0 1:1", "must ascend"},
        {"0 999999998:1", "have no transitions"},
        {"4000000000 0:1", "more states than the limit"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_error err;
        mssp_model *model = NULL;
        assert_fails(try_model_from(cases[i][0], &model, &err), MSSP_ERR_INPUT, cases[i][1]);
    }
}

static void calls_out_of_order_are_refused(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    assert_ok(mssp_builder_new(&builder, &err));
    assert_fails(mssp_builder_add_edge(builder, 0, 1, &err), MSSP_ERR_ARGUMENT,
                 "no choice is open");
    assert_fails(mssp_builder_finish(builder, &model, &err), MSSP_ERR_ARGUMENT, "have not ended");
    mssp_builder_free(builder);
}

static void instances_hash_their_agents(void **unused) {
    (void)unused;
    const uint32_t targets[] = {5, 4, 5};
    const mssp_agents apart[] = {{1, 0, targets, 2}, {1, 0, targets + 1, 2}};
    mssp_instance *instances[] = {
        instance_from(model_from(FORK), apart, 2),
        instance_from(model_from(FORK), &(mssp_agents){2, 0, targets, 3}, 1),
        instance_from(model_from(FORK), &(mssp_agents){3, 0, targets, 3}, 1),
        instance_from(model_from(FORK), &(mssp_agents){2, 1, targets, 3}, 1),
        instance_from(model_from(FORK), &(mssp_agents){2, 0, targets, 1}, 1),
    };
    assert_int_equal(mssp_instance_teams(instances[0]), 1);
    for (size_t i = sizeof instances / sizeof *instances; i-- > 0;) {
        bool same = strcmp(mssp_instance_hash(instances[0]), mssp_instance_hash(instances[i])) == 0;
        assert_int_equal(same, i < 2);
        mssp_instance_free(instances[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hash_is_of_content),
        cmocka_unit_test(fractions_are_kept_only_where_needed),
        cmocka_unit_test(states_without_choices_loop),
        cmocka_unit_test(only_a_visible_correction_is_noted),
        cmocka_unit_test(bad_models_are_refused_with_the_cause),
        cmocka_unit_test(calls_out_of_order_are_refused),
        cmocka_unit_test(instances_hash_their_agents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
