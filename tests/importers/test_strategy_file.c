#include "scratch.h"

#include <stdio.h>
#include <string.h>

static const uint32_t rule_choices[] = {1, 0};
static const double weights[] = {1e-300, 1.0 / 3, 0.1, 0.2, 1.0 / 3, 1.0 / 3, 0.3, 0.4, 1, 0, 0, 1};
static const mssp_departure departures[] = {{0, 0, 0}, {UINT16_MAX, 0, 0}};

/* Two agents with one deterministic plan. */
static mssp_strategy *new_strategy(void) {
    mssp_error err;
    put_text("m.tra", "2 3 4\n0 0 0 0.5\n0 0 1 0.5\n0 1 1 1\n1 0 1 1\n");
    mssp_model *model = load_model("m.tra");
    mssp_strategy *strategy = NULL;
    uint32_t index = 0;
    assert_ok(mssp_strategy_new(model, 2, &strategy, &err));
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){1, rule_choices, NULL}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    mssp_model_free(model);
    return strategy;
}

/* Frees `strategy`, and returns what its file holds. */
static mssp_strategy *round_trip(mssp_strategy *strategy, const mssp_instance *instance) {
    mssp_error err;
    mssp_strategy *copy = NULL;
    char hash[MSSP_HASH_SIZE];
    assert_ok(mssp_strategy_write(strategy, instance, "s.json", &err));
    assert_ok(mssp_strategy_read("s.json", mssp_strategy_model(strategy), &copy, hash, &err));
    assert_string_equal(hash, instance ? mssp_instance_hash(instance) : "");
    mssp_strategy_free(strategy);
    return copy;
}

static void a_profile_comes_back_bit_for_bit(void **state) {
    (void)state;
    mssp_error err;
    mssp_strategy *strategy = new_strategy();
    uint32_t index = 0;
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){2, NULL, weights}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){.rule = 1}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0, 2, departures}, &index, &err));
    assert_ok(mssp_strategy_assign(strategy, 0, 2, &err));
    assert_ok(mssp_strategy_assign(strategy, 1, 1, &err));
    strategy = round_trip(strategy, NULL);
    assert_memory_equal(mssp_strategy_rule(strategy, 0)->choices, rule_choices,
                        sizeof rule_choices);
    assert_memory_equal(mssp_strategy_rule(strategy, 1)->weights, weights, sizeof weights);
    assert_int_equal(mssp_strategy_plan(strategy, 2)->departure_count, 2);
    assert_memory_equal(mssp_strategy_plan(strategy, 2)->departures, departures, sizeof departures);
    assert_int_equal(mssp_strategy_plan_of(strategy, 0), 2);
    assert_int_equal(mssp_strategy_plan_of(strategy, 1), 1);
    assert_null(mssp_strategy_table(strategy));
    mssp_strategy_free(strategy);
}

static void a_table_comes_back(void **state) {
    (void)state;
    static const uint32_t teams[] = {0, 0}, states[] = {0, 0, 0, 1}, choices[] = {0, 1, 1, 0};
    for (size_t rows = 0; rows <= 2; rows++) {
        mssp_error err;
        mssp_strategy *strategy = new_strategy();
        mssp_instance *instance = NULL;
        assert_ok(mssp_instance_new(mssp_strategy_model(strategy), &(mssp_agents){.count = 2}, 1,
                                    &instance, &err));
        assert_ok(
            mssp_strategy_set_table(strategy, &(mssp_table){rows, teams, states, choices}, &err));
        strategy = round_trip(strategy, instance);
        const mssp_table *table = mssp_strategy_table(strategy);
        assert_int_equal(table->rows, rows);
        assert_memory_equal(table->states, states, rows * sizeof teams);
        assert_memory_equal(table->choices, choices, rows * sizeof teams);
        mssp_instance_free(instance);
        mssp_strategy_free(strategy);
    }
}

static void damaged_files_are_refused(void **state) {
    (void)state;
    static const struct {
        const char *good, *bad, *words;
    } cases[] = {
        {"mssp-strategy", "other", "not a strategy file"},
        {"\"version\": 1", "\"version\": 4", "newer"},
        {"\"version\": 1", "\"version\": 1, \"version\": 1", "bad.json:3: malformed JSON"},
        {"\"instance_hash\": null", "\"instance_hash\": 7", "instance_hash"},
        {"[1,0]", "[1]", "rules[0]: choices: expected 2 items, found 1"},
        {"[1,0]", "[1,0.5]", "rules[0]: choices[1]: expected an integer"},
        {"[1,0]", "[4294967297,0]", "choices[0]: expected an integer"},
        {"[1,0]", "[2,0]", "rules[0]: "},
        {"\"choices\": [1,0]", "\"memory\": 65, \"weights\": []", "memory: expected 1 to 64"},
        {"\"choices\": [1,0]", "\"memory\": 1, \"weights\": [1,1,1]", "rules[0]: "},
        {"departures", "departure", "plans[0]: departures: expected an array"},
        {"[]", "[[0,9,0,0]]", "a range needs \"version\": 2"},
        {"null\n}", "{\"timed\": true}}", "a timed table needs \"version\": 2"},
        {"[0,0]", "[0,1]", "plan"},
        {"[0,0]", "[]", "agent_plans"},
        {"\"table\"", "\"tables\"", "table: expected an object or null"},
        {"null\n}", "null", "malformed JSON"},
    };
    mssp_strategy *strategy = round_trip(new_strategy(), NULL);
    const char *text = text_of("s.json");
    mssp_error err;
    mssp_strategy *read = NULL;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *place = strstr(text, cases[i].good);
        assert_non_null(place);
        char damaged[1024];
        snprintf(damaged, sizeof damaged, "%.*s%s%s", (int)(place - text), text, cases[i].bad,
                 place + strlen(cases[i].good));
        put_text("bad.json", damaged);
        assert_fails(
            mssp_strategy_read("bad.json", mssp_strategy_model(strategy), &read, NULL, &err),
            MSSP_ERR_INPUT, cases[i].words);
        assert_null(read);
    }
    mssp_strategy_free(strategy);
}

static void another_model_is_refused(void **state) {
    (void)state;
    mssp_strategy_free(round_trip(new_strategy(), NULL));
    put_text("m.tra", "2 3 4\n0 0 0 0.4\n0 0 1 0.6\n0 1 1 1\n1 0 1 1\n");
    mssp_model *other = load_model("m.tra");
    mssp_error err;
    mssp_strategy *read = NULL;
    assert_fails(mssp_strategy_read("s.json", other, &read, NULL, &err), MSSP_ERR_INPUT,
                 "another model");
    assert_fails(mssp_strategy_read("absent", other, &read, NULL, &err), MSSP_ERR_IO, "absent");
    mssp_model_free(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_profile_comes_back_bit_for_bit),
        scratch_test(a_table_comes_back),
        scratch_test(damaged_files_are_refused),
        scratch_test(another_model_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
