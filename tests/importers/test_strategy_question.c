/* What a strategy file records of the question that it answers. */
#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint32_t teams[] = {0}, states[] = {0, 0}, choices[] = {0, 1}, times[] = {0, 4};

/* Writes s.json. With `has_table`, the strategy has a table whose rows have times. */
static mssp_model *write_for(const mssp_question *question, const char *resolution,
                             bool has_table) {
    mssp_error err;
    put_text("m.tra", "3 4 5\n0 0 1 0.5\n0 0 2 0.5\n0 1 1 1\n1 0 1 1\n2 0 1 1\n");
    put_text("m.srew", "3 1\n0 2\n");
    mssp_model *model = load_model("m.tra");
    mssp_instance *plain, *timed = NULL, *asked;
    mssp_strategy *strategy;
    uint32_t index, target = 1;
    assert_ok(mssp_instance_new(model, &(mssp_agents){1, 0, &target, 1}, 1, &plain, &err));
    assert_ok(resolution ? mssp_instance_with_reward(plain, 0, resolution, &timed, &err) : MSSP_OK);
    assert_ok(mssp_instance_with_question(timed ? timed : plain, question, &asked, &err));
    assert_ok(mssp_strategy_new(model, 1, &strategy, &err));
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){1, (uint32_t[]){1, 0, 0}, NULL}, &index,
                                     &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    if (has_table) {
        assert_ok(mssp_strategy_set_clocked_table(
            strategy, &(mssp_table){2, teams, states, choices}, NULL, times, &err));
    }
    assert_ok(mssp_strategy_write(strategy, asked, "s.json", &err));
    mssp_strategy_free(strategy);
    mssp_instance_free(asked);
    mssp_instance_free(timed);
    mssp_instance_free(plain);
    return model;
}

static mssp_saved_question *read_question(mssp_model *model) {
    mssp_error err;
    mssp_strategy *strategy;
    mssp_saved_question *saved;
    assert_ok(mssp_strategy_read_with_question("s.json", model, &strategy, NULL, &saved, &err));
    if (mssp_strategy_table(strategy)) {
        assert_memory_equal(mssp_strategy_row_times(strategy), times, sizeof times);
    }
    mssp_strategy_free(strategy);
    mssp_model_free(model);
    return saved;
}

static void a_question_and_row_times_come_back(void **state) {
    (void)state;
    mssp_question cap = {MSSP_QUESTION_CAP, "12345678901234567/1", (uint32_t[]){2}, 1};
    mssp_saved_question *saved = read_question(write_for(&cap, NULL, true));
    assert_non_null(strstr(text_of("s.json"), "\"version\": 2"));
    assert_int_equal(saved->question.kind, MSSP_QUESTION_CAP);
    assert_string_equal(saved->question.number, "12345678901234567");
    assert_true(saved->question.avoided_count == 1 && saved->question.avoided[0] == 2);
    assert_null(saved->reward);
    free(saved);
}

static void the_expected_time_stays_in_format_1(void **state) {
    (void)state;
    assert_null(read_question(write_for(&(mssp_question){0}, NULL, false)));
    mssp_saved_question *saved = read_question(write_for(&(mssp_question){0}, "0.5", false));
    assert_non_null(strstr(text_of("s.json"), "\"version\": 1"));
    assert_int_equal(saved->question.kind, MSSP_QUESTION_TIME);
    assert_string_equal(saved->reward, "1");
    assert_string_equal(saved->resolution, "1/2");
    free(saved);
}

static void a_bad_question_is_refused(void **state) {
    (void)state;
    static const char *const edits[][3] = {{"deadline", "headline", "question: kind"},
                                           {"\"10\"", "\"-1\"", "0 or more"},
                                           {"\"10\"", "1000", "in quotes"},
                                           {"[2]", "[3]", "question: "},
                                           {"[2]", "222", "question: avoid"}};
    mssp_question deadline = {MSSP_QUESTION_DEADLINE, "10", (uint32_t[]){2}, 1};
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        mssp_model *model = write_for(&deadline, NULL, false);
        char *text = strdup(text_of("s.json"));
        memcpy(strstr(text, edits[i][0]), edits[i][1], strlen(edits[i][1]));
        put_text("s.json", text);
        mssp_error err;
        mssp_strategy *strategy;
        assert_int_equal(mssp_strategy_read("s.json", model, &strategy, NULL, &err),
                         MSSP_ERR_INPUT);
        assert_non_null(strstr(err.message, edits[i][2]));
        free(text);
        mssp_model_free(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_question_and_row_times_come_back),
        scratch_test(the_expected_time_stays_in_format_1),
        scratch_test(a_bad_question_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
