#include <math.h>
#include <string.h>

#include "store_fixture.h"

static void put(const store_fixture *fixture, const mssp_options *options) {
    mssp_error err;
    assert_ok(mssp_store_put_result(fixture->store, fixture->instance, "ring", "{\"length\":4}",
                                    options, fixture->result, &err));
}

static mssp_result *find(mssp_store *store, const mssp_instance *instance,
                         const mssp_options *options) {
    mssp_error err;
    mssp_result *found;
    assert_ok(mssp_store_find_result(store, instance, options, &found, &err));
    return found;
}

static void assert_served(const store_fixture *fixture, const mssp_options *options, double value) {
    mssp_result *found = find(fixture->store, fixture->instance, options);
    assert_non_null(found);
    assert_close(found->value, value, 0);
    mssp_result_free(found);
}

static void assert_same_rule(const mssp_model *model, const mssp_rule *a, const mssp_rule *b) {
    assert_int_equal(a->memory, b->memory);
    assert_true(!a->choices == !b->choices);
    if (a->choices) {
        assert_memory_equal(a->choices, b->choices, mssp_model_states(model) * sizeof *a->choices);
    } else {
        size_t count = mssp_model_choices(model) * a->memory * a->memory;
        assert_memory_equal(a->weights, b->weights, count * sizeof *a->weights);
    }
}

static void assert_same_table(const mssp_table *a, const mssp_table *b, size_t agents) {
    assert_true(!a == !b);
    if (a && b) {
        assert_int_equal(a->rows, b->rows);
        assert_memory_equal(a->teams, b->teams, agents * sizeof *a->teams);
        assert_memory_equal(a->states, b->states, a->rows * agents * sizeof *a->states);
        assert_memory_equal(a->choices, b->choices, a->rows * agents * sizeof *a->choices);
    }
}

static void assert_same_strategy(const mssp_strategy *a, const mssp_strategy *b) {
    assert_ptr_equal(mssp_strategy_model(a), mssp_strategy_model(b));
    assert_int_equal(mssp_strategy_rules(a), mssp_strategy_rules(b));
    assert_int_equal(mssp_strategy_plans(a), mssp_strategy_plans(b));
    for (uint32_t i = 0; i < mssp_strategy_rules(a); i++) {
        assert_same_rule(mssp_strategy_model(a), mssp_strategy_rule(a, i),
                         mssp_strategy_rule(b, i));
    }
    for (uint32_t i = 0; i < mssp_strategy_plans(a); i++) {
        const mssp_plan *plan = mssp_strategy_plan(a, i);
        const mssp_plan *other = mssp_strategy_plan(b, i);
        assert_int_equal(plan->rule, other->rule);
        assert_int_equal(plan->departure_count, other->departure_count);
        assert_memory_equal(plan->departures, other->departures,
                            plan->departure_count * sizeof *plan->departures);
    }
    for (uint32_t agent = 0; agent < mssp_strategy_agents(a); agent++) {
        assert_int_equal(mssp_strategy_plan_of(a, agent), mssp_strategy_plan_of(b, agent));
    }
    assert_same_table(mssp_strategy_table(a), mssp_strategy_table(b), mssp_strategy_agents(a));
}

static void round_trip(void **state) {
    put(open_store(state), NULL);
    store_fixture *fixture = open_store(state);
    const mssp_result *stored = fixture->result;
    mssp_result *found = find(fixture->store, fixture->instance, NULL);
    assert_non_null(found);
    assert_int_equal(found->outcome, stored->outcome);
    assert_memory_equal(&found->value, &stored->value,
                        offsetof(mssp_result, exact) - offsetof(mssp_result, value));
    assert_string_equal(found->exact ? found->exact : "-", stored->exact ? stored->exact : "-");
    assert_string_equal(found->note ? found->note : "-", stored->note ? stored->note : "-");
    assert_same_strategy(found->strategy, stored->strategy);
    mssp_result_free(found);
}

static mssp_strategy *strategy_of(void **state) {
    return ((store_fixture *)*state)->result->strategy;
}

static void give_second_agent(void **state, mssp_rule rule, mssp_plan plan) {
    mssp_error err;
    uint32_t index;
    assert_ok(mssp_strategy_add_rule(strategy_of(state), &rule, &plan.rule, &err));
    assert_ok(mssp_strategy_add_plan(strategy_of(state), &plan, &index, &err));
    assert_ok(mssp_strategy_assign(strategy_of(state), 1, index, &err));
}

static void departures_come_back(void **state) {
    const mssp_departure departures[] = {{0, 0, 0}, {70000, 1, 1}};
    give_second_agent(state, (mssp_rule){1, (uint32_t[]){1, 0, 1, 0}, NULL},
                      (mssp_plan){0, 2, departures});
    round_trip(state);
}

static void a_randomised_rule_comes_back(void **state) {
    const double weights[] = {1.0 / 3, 2.0 / 3, 1e-300, 1, 0, 1, 1};
    give_second_agent(state, (mssp_rule){1, NULL, weights}, (mssp_plan){0});
    round_trip(state);
}

static void a_rule_with_memory_comes_back(void **state) {
    double weights[7 * 4];
    for (size_t i = 0; i < 7 * 4; i++) {
        weights[i] = (i % 2 ? 0.3 : 0.7) / (i < 6 * 4 ? 2 : 1);
    }
    give_second_agent(state, (mssp_rule){2, NULL, weights}, (mssp_plan){0});
    round_trip(state);
}

static void a_table_comes_back(void **state) {
    mssp_error err;
    mssp_table table = {2, (uint32_t[]){0, 0}, (uint32_t[]){0, 0, 1, 2}, (uint32_t[]){0, 1, 1, 0}};
    assert_ok(mssp_strategy_set_table(strategy_of(state), &table, &err));
    round_trip(state);
}

static void an_empty_table_stays_coordinated(void **state) {
    mssp_error err;
    mssp_table table = {.teams = (uint32_t[]){0, 1}};
    assert_ok(mssp_strategy_set_table(strategy_of(state), &table, &err));
    round_trip(state);
}

static void infinities_and_texts_come_back(void **state) {
    mssp_result *result = ((store_fixture *)*state)->result;
    result->outcome = MSSP_INFINITE;
    result->value = result->value_lower = result->lower_bound = result->baseline = INFINITY;
    result->exact = strdup("12345678901234567890123");
    result->note = strdup("nobody can arrive");
    round_trip(state);
    assert_string_equal(query("SELECT gap FROM results WHERE value = 9e999"), "0.0");
}

static void only_what_decides_the_answer_is_in_the_key(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    mssp_options *options;
    assert_ok(mssp_options_new(&options, &err));
    assert_null(find(fixture->store, fixture->instance, options));
    put(fixture, NULL);
    assert_ok(mssp_options_set(options, "threads", "3", &err));
    assert_served(fixture, options, 4);
    assert_ok(mssp_options_set(options, "seed", "2", &err));
    assert_null(find(fixture->store, fixture->instance, options));
    mssp_instance *more_agents = ring_instance(4, "goal", 3);
    assert_null(find(fixture->store, more_agents, NULL));
    mssp_instance_free(more_agents);
    mssp_options_free(options);
}

static void limits_are_recorded_and_the_first_finished_result_stands(void **state) {
    store_fixture *fixture = open_store(state);
    const mssp_outcome outcomes[] = {MSSP_LIMIT, MSSP_LIMIT, MSSP_OPTIMAL, MSSP_FEASIBLE,
                                     MSSP_LIMIT};
    for (int i = 0; i < 5; i++) {
        fixture->result->outcome = outcomes[i];
        fixture->result->value = 10 + i;
        put(fixture, NULL);
        if (i < 2) {
            assert_null(find(fixture->store, fixture->instance, NULL));
        } else {
            assert_served(fixture, NULL, 12);
        }
    }
    assert_string_equal(query("SELECT count(*) FROM results WHERE status = 'limit'"), "3");
    assert_string_equal(query("SELECT count(*) FROM comparison"), "1");
}

static void the_views_read_plainly(void **state) {
    put(open_store(state), NULL);
    query("INSERT INTO tags SELECT run, 'draft' FROM results");
    assert_string_equal(
        query("SELECT printf('%s %s %s %s %s %s %s %s', name, agents, states,"
              " json_extract(parameters, '$.length'), solver, status, round(gap, 2), tags)"
              " FROM results"),
        "ring 2 4 4 response feasible 0.33 [\"draft\"]");
    assert_string_equal(query("SELECT json_extract(options, '$.seed') FROM results"), "1");
    assert_string_equal(query("SELECT version FROM results"), mssp_version());
    assert_string_equal(query("SELECT to_baseline || ' ' || to_best FROM comparison"), "0.5 1.0");
}

static void a_wrong_result_is_refused(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    mssp_instance *other = ring_instance(5, "goal", 2);
    assert_fails(
        mssp_store_put_result(fixture->store, other, NULL, NULL, NULL, fixture->result, &err),
        MSSP_ERR_ARGUMENT, "another model");
    fixture->result->baseline = NAN;
    assert_fails(mssp_store_put_result(fixture->store, fixture->instance, NULL, NULL, NULL,
                                       fixture->result, &err),
                 MSSP_ERR_ARGUMENT, "not a number");
    mssp_instance_free(other);
}

static void a_failed_put_leaves_nothing_behind(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    query("CREATE TRIGGER full BEFORE INSERT ON runs BEGIN SELECT raise(ABORT, 'no room'); END");
    assert_fails(mssp_store_put_result(fixture->store, fixture->instance, NULL, NULL, NULL,
                                       fixture->result, &err),
                 MSSP_ERR_STORE, "no room");
    assert_string_equal(query("DROP TRIGGER full; SELECT count(*) FROM chunks"), "0");
    put(fixture, NULL);
    assert_served(fixture, NULL, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(departures_come_back),
        STORE_TEST(a_randomised_rule_comes_back),
        STORE_TEST(a_rule_with_memory_comes_back),
        STORE_TEST(a_table_comes_back),
        STORE_TEST(an_empty_table_stays_coordinated),
        STORE_TEST(infinities_and_texts_come_back),
        STORE_TEST(only_what_decides_the_answer_is_in_the_key),
        STORE_TEST(limits_are_recorded_and_the_first_finished_result_stands),
        STORE_TEST(the_views_read_plainly),
        STORE_TEST(a_wrong_result_is_refused),
        STORE_TEST(a_failed_put_leaves_nothing_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
