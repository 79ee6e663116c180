#include <stdio.h>

#include "store_fixture.h"

static void assert_same_choice(const mssp_model *a, const mssp_model *b, uint32_t state,
                               uint32_t choice) {
    mssp_row row = mssp_model_row(a, state, choice);
    mssp_row other = mssp_model_row(b, state, choice);
    assert_string_equal(mssp_model_action(a, state, choice), mssp_model_action(b, state, choice));
    assert_int_equal(row.count, other.count);
    assert_memory_equal(row.successors, other.successors, row.count * sizeof *row.successors);
    assert_memory_equal(row.weights, other.weights, row.count * sizeof *row.weights);
    for (uint32_t i = 0; i < row.count; i++) {
        const char *fraction = mssp_model_fraction(a, state, choice, i);
        const char *copy = mssp_model_fraction(b, state, choice, i);
        assert_string_equal(fraction ? fraction : "", copy ? copy : "");
    }
}

static void assert_same_names(const mssp_model *a, const mssp_model *b) {
    assert_int_equal(mssp_model_labels(a), mssp_model_labels(b));
    assert_int_equal(mssp_model_variables(a), mssp_model_variables(b));
    assert_int_equal(mssp_model_notes(a), mssp_model_notes(b));
    for (uint32_t i = 0; i < mssp_model_labels(a); i++) {
        assert_string_equal(mssp_model_label_name(a, i), mssp_model_label_name(b, i));
    }
    for (uint32_t i = 0; i < mssp_model_variables(a); i++) {
        assert_string_equal(mssp_model_variable_name(a, i), mssp_model_variable_name(b, i));
        assert_true(mssp_model_variable_is_boolean(a, i) == mssp_model_variable_is_boolean(b, i));
    }
    for (uint32_t i = 0; i < mssp_model_notes(a); i++) {
        assert_string_equal(mssp_model_note(a, i), mssp_model_note(b, i));
    }
}

static void assert_same_model(const mssp_model *a, const mssp_model *b) {
    assert_string_equal(mssp_model_hash(a), mssp_model_hash(b));
    assert_same_names(a, b);
    for (uint32_t state = 0; state < mssp_model_states(a); state++) {
        for (uint32_t i = 0; i < mssp_model_choice_count(a, state); i++) {
            assert_same_choice(a, b, state, i);
        }
        for (uint32_t i = 0; i < mssp_model_labels(a); i++) {
            assert_true(mssp_model_has_label(a, i, state) == mssp_model_has_label(b, i, state));
        }
        for (uint32_t i = 0; i < mssp_model_variables(a); i++) {
            assert_true(mssp_model_value(a, i, state) == mssp_model_value(b, i, state));
        }
    }
}

static void assert_loads(mssp_store *store, const char *hash, const mssp_instance *expected) {
    mssp_error err;
    mssp_instance *loaded;
    assert_ok(mssp_store_load_instance(store, hash, &loaded, &err));
    assert_string_equal(mssp_instance_hash(loaded), mssp_instance_hash(expected));
    assert_same_model(mssp_instance_model(loaded), mssp_instance_model(expected));
    mssp_instance_free(loaded);
}

/* Frees `instance`. */
static void round_trip(void **state, mssp_instance *instance) {
    mssp_error err;
    assert_ok(mssp_store_put_instance(open_store(state)->store, instance, NULL, NULL, &err));
    assert_loads(open_store(state)->store, mssp_instance_hash(instance), instance);
    mssp_instance_free(instance);
}

static void models_of_every_size_come_back(void **state) {
    round_trip(state, ring_instance(1, "goal", 1));
    round_trip(state, ring_instance(4, "goal", MSSP_MAX_AGENTS));
    round_trip(state, ring_instance(20000, "goal", 3));
    assert_string_equal(query("SELECT count(DISTINCT kind) FROM chunks WHERE position = 1"), "2");
}

static void agents_keep_their_starts_and_targets(void **state) {
    mssp_error err;
    mssp_model *model = ring_model(300, "goal");
    const uint32_t far[] = {299, 0, 150};
    const mssp_agents groups[] = {
        {2, 1, far, 3}, {1, 1, NULL, 0}, {1, 200, far, 3}, {3, 200, far, 1}};
    mssp_instance *instance;
    assert_ok(mssp_instance_new(model, groups, 4, &instance, &err));
    mssp_model_free(model);
    round_trip(state, instance);
}

static void the_last_new_source_gives_the_labels(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    mssp_instance *relabelled = ring_instance(4, "hospital", 2);
    assert_ok(mssp_store_put_instance(fixture->store, fixture->instance, "a", "{\"n\":1}", &err));
    assert_ok(mssp_store_put_instance(fixture->store, relabelled, "b", NULL, &err));
    assert_ok(
        mssp_store_put_instance(fixture->store, fixture->instance, "a", "{ \"n\": 1 }", &err));
    assert_loads(fixture->store, mssp_instance_hash(relabelled), relabelled);
    assert_string_equal(query("SELECT count(*) FROM sources"), "2");
    assert_string_equal(query("SELECT count(*) FROM chunks WHERE kind = 'model'"), "1");
    mssp_instance_free(relabelled);
}

static void a_prefix_must_fit_one_instance(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    mssp_instance *loaded;
    round_trip(state, ring_instance(5, "goal", 1));
    assert_ok(mssp_store_put_instance(fixture->store, fixture->instance, NULL, NULL, &err));
    char prefix[9];
    snprintf(prefix, sizeof prefix, "%s", mssp_instance_hash(fixture->instance));
    assert_loads(fixture->store, prefix, fixture->instance);
    prefix[5] = '\0';
    assert_fails(mssp_store_load_instance(fixture->store, prefix, &loaded, &err), MSSP_ERR_INPUT,
                 "six digits");
    assert_fails(mssp_store_load_instance(fixture->store, "%", &loaded, &err), MSSP_ERR_INPUT,
                 "no instance");
    assert_null(loaded);
}

static void parameters_must_be_a_json_object(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    const char *wrong[] = {"", "[1]", "{\"n\":", "null"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_fails(
            mssp_store_put_instance(fixture->store, fixture->instance, "a", wrong[i], &err),
            MSSP_ERR_ARGUMENT, "JSON object");
    }
    assert_string_equal(query("SELECT count(*) FROM instances"), "0");
}

static void names_stay_text(void **state) {
    mssp_error err;
    const char *name = "x'); DROP TABLE runs; -- \"%s\" \xC5\xBE";
    round_trip(state, ring_instance(4, name, 1));
    store_fixture *fixture = *state;
    assert_ok(mssp_store_put_result(fixture->store, fixture->instance, name, "{\"a\":\"';--\"}",
                                    NULL, fixture->result, &err));
    assert_string_equal(query("SELECT name FROM results"), name);
    assert_string_equal(query("SELECT json_extract(parameters, '$.a') FROM results"), "';--");
    assert_ok(mssp_store_put_instance(fixture->store, fixture->instance, "007", NULL, &err));
    assert_string_equal(query("SELECT name FROM sources ORDER BY rowid"), "007");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(models_of_every_size_come_back),
        STORE_TEST(agents_keep_their_starts_and_targets),
        STORE_TEST(the_last_new_source_gives_the_labels),
        STORE_TEST(a_prefix_must_fit_one_instance),
        STORE_TEST(parameters_must_be_a_json_object),
        STORE_TEST(names_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
