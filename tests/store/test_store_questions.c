#include <math.h>
#include <mssp/question.h>

#include "store_fixture.h"

static const uint32_t AVOIDED[] = {2, 1};

static const mssp_question QUESTIONS[] = {
    {MSSP_QUESTION_TIME, NULL, AVOIDED, 2},
    {MSSP_QUESTION_CAP, "12345678901234567/1", NULL, 0},
    {MSSP_QUESTION_DEADLINE, "0", NULL, 0},
    {MSSP_QUESTION_DEADLINE, "inf", AVOIDED, 1},
    {MSSP_QUESTION_CONFIDENCE, "0.75", NULL, 0},
};
enum { QUESTION_COUNT = sizeof QUESTIONS / sizeof *QUESTIONS };

static mssp_instance *asking(const store_fixture *fixture, size_t question) {
    mssp_error err;
    mssp_instance *instance;
    assert_ok(
        mssp_instance_with_question(fixture->instance, &QUESTIONS[question], &instance, &err));
    return instance;
}

static void put_every_question(store_fixture *fixture, mssp_store *store) {
    mssp_error err;
    for (size_t i = 0; i < QUESTION_COUNT; i++) {
        mssp_instance *instance = asking(fixture, i);
        bool has_chance = QUESTIONS[i].kind == MSSP_QUESTION_DEADLINE;
        fixture->result->value = (double)i;
        fixture->result->chance = has_chance ? 1e-300 : NAN;
        fixture->result->baseline_chance = i == 2 ? 0 : NAN;
        assert_ok(
            mssp_store_put_result(store, instance, "ring", NULL, NULL, fixture->result, &err));
        mssp_instance_free(instance);
    }
}

static void a_question_comes_back_with_its_own_result(void **state) {
    store_fixture *fixture = open_store(state);
    mssp_error err;
    mssp_store *other;
    assert_ok(mssp_store_open("other.db", &other, &err));
    put_every_question(fixture, other);
    assert_ok(mssp_store_merge(fixture->store, other, &err));
    mssp_store_free(other);
    for (size_t i = 0; i < QUESTION_COUNT; i++) {
        mssp_instance *instance = asking(fixture, i), *copy;
        mssp_result *result;
        const char *hash = mssp_instance_hash(instance);
        assert_ok(mssp_store_load_instance(fixture->store, hash, &copy, &err));
        assert_string_equal(mssp_instance_hash(copy), hash);
        assert_ok(mssp_store_find_result(fixture->store, copy, NULL, &result, &err));
        assert_true(result->value == (double)i);
        assert_true(QUESTIONS[i].kind == MSSP_QUESTION_DEADLINE ? result->chance == 1e-300
                                                                : isnan(result->chance));
        assert_true(i == 2 ? result->baseline_chance == 0 : isnan(result->baseline_chance));
        mssp_result_free(result);
        mssp_instance_free(copy);
        mssp_instance_free(instance);
    }
    mssp_result *plain;
    assert_ok(mssp_store_find_result(fixture->store, fixture->instance, NULL, &plain, &err));
    assert_null(plain);
}

static void the_views_tell_questions_apart(void **state) {
    store_fixture *fixture = open_store(state);
    put_every_question(fixture, fixture->store);
    assert_string_equal(query("SELECT group_concat(printf('%s %g %d', question, question_number,"
                              " avoided), '; ') FROM (SELECT * FROM results ORDER BY value)"),
                        "time 0 2; cap 1.23457e+16 0; deadline 0 0; deadline Inf 1;"
                        " confidence 0.75 0");
    assert_string_equal(query("SELECT count(*) FROM comparison WHERE to_best = 1 AND value > 0"),
                        "4");
}

static void a_changed_chance_is_noticed(void **state) {
    store_fixture *fixture = open_store(state);
    mssp_error err;
    put_every_question(fixture, fixture->store);
    assert_ok(mssp_store_verify(fixture->store, &err));
    query("UPDATE runs SET chance = 0.5 WHERE chance IS NOT NULL");
    assert_int_equal(mssp_store_verify(fixture->store, &err), MSSP_ERR_STORE);
}

static void a_table_keeps_the_times_of_its_rows(void **state) {
    store_fixture *fixture = open_store(state);
    mssp_error err;
    static const uint32_t teams[] = {0, 0}, states[] = {0, 0, 0, 0}, choices[] = {0, 1, 1, 1};
    static const uint32_t times[] = {0, 300};
    mssp_instance *instance = asking(fixture, 1);
    mssp_result *result;
    assert_ok(mssp_strategy_set_clocked_table(
        fixture->result->strategy, &(mssp_table){2, teams, states, choices}, NULL, times, &err));
    assert_ok(
        mssp_store_put_result(fixture->store, instance, NULL, NULL, NULL, fixture->result, &err));
    assert_ok(mssp_store_find_result(fixture->store, instance, NULL, &result, &err));
    assert_memory_equal(mssp_strategy_row_times(result->strategy), times, sizeof times);
    assert_memory_equal(mssp_strategy_table(result->strategy)->choices, choices, sizeof choices);
    assert_null(mssp_strategy_progress(result->strategy));
    mssp_result_free(result);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(a_question_comes_back_with_its_own_result),
        STORE_TEST(the_views_tell_questions_apart),
        STORE_TEST(a_table_keeps_the_times_of_its_rows),
        STORE_TEST(a_changed_chance_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
