/* Strategy files in format 2. */
#include "scratch.h"

#include <stdio.h>
#include <string.h>

#define DURATIONS "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"

static const mssp_departure departures[] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0},         {2, 0, 0},
                                            {3, 0, 1}, {5, 0, 1}, {UINT32_MAX, 0, 1}};
static const uint32_t teams[] = {0, 1}, states[] = {0, 0, 0, 0};
static const uint32_t choices[] = {0, MSSP_WAIT, 1, 0}, progress[] = {0, 0, 0, 2};

/* Writes s.json, with a plan that has departures and a timed table. */
static mssp_model *write_timed(const char *reward) {
    mssp_error err;
    put_text("m.tra", "2 3 4\n0 0 0 0.5\n0 0 1 0.5\n0 1 1 1\n1 0 1 1\n");
    mssp_model *model = load_model("m.tra");
    mssp_strategy *strategy = NULL;
    uint32_t index = 0;
    mssp_plan plan = {0, sizeof departures / sizeof *departures, departures};
    assert_ok(mssp_strategy_new(model, 2, &strategy, &err));
    assert_ok(
        mssp_strategy_add_rule(strategy, &(mssp_rule){1, (uint32_t[]){1, 0}, NULL}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &plan, &index, &err));
    assert_ok(mssp_strategy_set_clock(strategy, &(mssp_clock){reward, "1/2", DURATIONS}, &err));
    assert_ok(mssp_strategy_set_timed_table(strategy, &(mssp_table){2, teams, states, choices},
                                            progress, &err));
    assert_ok(mssp_strategy_write(strategy, NULL, "s.json", &err));
    mssp_strategy_free(strategy);
    return model;
}

static void assert_reads_back(const char *path, const mssp_model *model, const char *reward) {
    mssp_error err;
    mssp_strategy *copy = NULL;
    assert_ok(mssp_strategy_read(path, model, &copy, NULL, &err));
    assert_string_equal(mssp_strategy_clock(copy)->reward, reward);
    assert_string_equal(mssp_strategy_clock(copy)->tick, "1/2");
    assert_string_equal(mssp_strategy_clock(copy)->durations, DURATIONS);
    assert_int_equal(mssp_strategy_plan(copy, 1)->departure_count,
                     sizeof departures / sizeof *departures);
    assert_memory_equal(mssp_strategy_plan(copy, 1)->departures, departures, sizeof departures);
    assert_memory_equal(mssp_strategy_table(copy)->choices, choices, sizeof choices);
    assert_memory_equal(mssp_strategy_progress(copy), progress, sizeof progress);
    mssp_strategy_free(copy);
}

static void a_timed_strategy_comes_back(void **state) {
    (void)state;
    static const char *const names[][2] = {{"a \"b\"\t\\é", "a \"b\"\t\\é"},
                                           {"dur\xe9"
                                            "e",
                                            "durée"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        mssp_model *model = write_timed(names[i][0]);
        assert_non_null(strstr(text_of("s.json"), "[[0,2,0,0],[1,1,1,0],[3,3,0,1],[5,5,0,1],"));
        assert_reads_back("s.json", model, names[i][1]);
        mssp_model_free(model);
    }
}

static void write_edited(const char *good, const char *bad) {
    const char *text = text_of("s.json"), *place = strstr(text, good);
    assert_non_null(place);
    char edited[1024];
    snprintf(edited, sizeof edited, "%.*s%s%s", (int)(place - text), text, bad,
             place + strlen(good));
    put_text("edited.json", edited);
}

static void other_spellings_mean_the_same(void **state) {
    (void)state;
    static const char *const edits[][2] = {{"\"1/2\"", "0.5"},
                                           {"\"1/2\"", "\"0.50\""},
                                           {"\"1/2\"", "\"2/4\""},
                                           {"[0,2,0,0]", "[2,0,0],[0,1,0,0]"}};
    mssp_model *model = write_timed("time");
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        write_edited(edits[i][0], edits[i][1]);
        assert_reads_back("edited.json", model, "time");
    }
    mssp_model_free(model);
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const struct {
        const char *good, *bad, *words;
    } cases[] = {
        {"\"version\": 2", "\"version\": 1", "a clock needs \"version\": 2"},
        {"\"clock\"", "\"clocks\"", "clock: expected an object or null"},
        {"\"time\"", "1", "clock: reward: expected"},
        {"\"1/2\"", "\"0\"", "clock: tick: expected a positive number"},
        {"\"1/2\"", "\"1/0\"", "clock: tick: expected a positive number"},
        {"\"1/2\"", "\"0,5\"", "clock: tick: expected a positive number"},
        {DURATIONS, "abc", "clock: durations: expected 64"},
        {"[0,2,0,0]", "[2,0,0,0]",
         "plans[1]: departures[0]: the last tick, 0, is before the first, 2"},
        {"[0,2,0,0]", "[0,3,0,0]", "departs twice"},
        {"[0,2,0,0]", "[0,2]", "[first, last, state, choice]: expected 4 items"},
        {"[0,2,0,0]", "[0,4000000000,0,0]", "more ticks than the limit"},
        {"[0,2,0,0]", "[0,30000000,0,0],[0,30000000,1,0]", "departures[1]: the ranges cover"},
        {"\"timed\": true, ", "", "progress needs \"timed\": true"},
        {"true", "\"yes\"", "timed: expected true or false"},
        {",[0,2]]", "]", "rows[1]: [states, choices, progress]: expected 3 items"},
        {",[0,2]]", ",[0,null]]", "rows[1]: progress[1]: expected an integer"},
    };
    mssp_model *model = write_timed("time");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_error err;
        mssp_strategy *read = NULL;
        write_edited(cases[i].good, cases[i].bad);
        assert_fails(mssp_strategy_read("edited.json", model, &read, NULL, &err), MSSP_ERR_INPUT,
                     cases[i].words);
    }
    mssp_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(a_timed_strategy_comes_back),
                                       scratch_test(other_spellings_mean_the_same),
                                       scratch_test(mistakes_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
