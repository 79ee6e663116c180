#include <mssp/builder.h>
#include <mssp/query.h>
#include <string.h>

#include "store_fixture.h"
#include "timed.h"

static const char LONG_INTEGER[] = "12345678901234567/1"; /* no double holds it */

/* One choice leads to the target by two branches. Both rewards "time" and "copy" make the second
 * last `slow`, and an unnamed one is negative. */
static mssp_instance *two_branches(const char *slow, uint32_t reward, const char *resolution) {
    mssp_error err;
    mssp_builder *builder;
    mssp_model *model;
    uint32_t index;
    assert_ok(mssp_builder_new(&builder, &err));
    assert_ok(mssp_builder_begin_choice(builder, 0, "go", 2, &err));
    assert_ok(mssp_builder_add_edge_text(builder, 1, "1/3", 3, &err));
    assert_ok(mssp_builder_add_edge_text(builder, 1, "2/3", 3, &err));
    assert_ok(mssp_builder_end_choice(builder, &err));
    assert_ok(mssp_builder_end_states(builder, 2, &err));
    for (int i = 0; i < 2; i++) {
        assert_ok(mssp_builder_add_reward(builder, i == 0 ? "time" : "copy", &index, &err));
        assert_ok(mssp_builder_set_state_reward(builder, index, 0, "0.5", 3, &err));
        assert_ok(mssp_builder_set_transition_reward(builder, index, (mssp_transition){0, 0, 1, 1},
                                                     slow, strlen(slow), &err));
    }
    assert_ok(mssp_builder_add_reward(builder, "", &index, &err));
    assert_ok(mssp_builder_set_state_reward(builder, index, 0, "-1/7", 4, &err));
    assert_ok(
        mssp_builder_set_state_reward(builder, index, 1, LONG_INTEGER, strlen(LONG_INTEGER), &err));
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *in_steps = alike_agents(model, 2, 0, 1), *timed;
    assert_ok(mssp_instance_with_reward(in_steps, reward, resolution, &timed, &err));
    mssp_instance_free(in_steps);
    return timed;
}

static void assert_same_branches(const mssp_model *a, const mssp_model *b, uint32_t state,
                                 uint32_t choice) {
    assert_int_equal(mssp_model_branches(a, state, choice), mssp_model_branches(b, state, choice));
    for (uint32_t i = 0; i < mssp_model_branches(a, state, choice); i++) {
        mssp_branch left = mssp_model_branch(a, state, choice, i);
        mssp_branch right = mssp_model_branch(b, state, choice, i);
        assert_true(left.successor == right.successor && left.weight == right.weight);
        assert_string_equal(left.fraction ? left.fraction : "",
                            right.fraction ? right.fraction : "");
        for (uint32_t reward = 0; reward < mssp_model_rewards(a); reward++) {
            assert_string_equal(mssp_model_reward_name(a, reward),
                                mssp_model_reward_name(b, reward));
            assert_string_equal(mssp_model_state_reward(a, reward, state).exact,
                                mssp_model_state_reward(b, reward, state).exact);
            assert_string_equal(mssp_model_branch_reward(a, reward, state, choice, i).exact,
                                mssp_model_branch_reward(b, reward, state, choice, i).exact);
        }
    }
}

static void assert_is_restored(mssp_store *store, const char *reference,
                               const mssp_instance *instance) {
    mssp_error err;
    mssp_instance *copy;
    assert_ok(mssp_store_load_instance(store, reference, &copy, &err));
    assert_string_equal(mssp_instance_hash(copy), mssp_instance_hash(instance));
    assert_string_equal(mssp_instance_clock(copy)->reward, mssp_instance_clock(instance)->reward);
    assert_string_equal(mssp_instance_clock(copy)->tick, mssp_instance_clock(instance)->tick);
    const mssp_model *model = mssp_instance_model(instance);
    assert_int_equal(mssp_model_rewards(mssp_instance_model(copy)), mssp_model_rewards(model));
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            assert_same_branches(model, mssp_instance_model(copy), state, choice);
        }
    }
    mssp_instance_free(copy);
}

static void random_instances_come_back(void **state) {
    mssp_error err;
    mssp_store *store = open_store(state)->store;
    for (uint64_t seed = 1; seed <= 15; seed++) {
        mssp_instance *instance = random_timed_instance(seed, (timed_shape_t){8, 2, 9, 20});
        assert_ok(mssp_store_put_instance(store, instance, NULL, NULL, &err));
        assert_is_restored(store, mssp_instance_hash(instance), instance);
        mssp_instance_free(instance);
    }
}

static void one_model_hash_has_several_rewards(void **state) {
    mssp_error err;
    mssp_store *store = open_store(state)->store, *other;
    const char *names[] = {"a", "b", "c", "d"};
    mssp_instance *instances[] = {two_branches("3", 0, NULL), two_branches("3", 1, NULL),
                                  two_branches("4", 0, NULL), two_branches("4", 0, "1/3")};
    enum { COUNT = sizeof instances / sizeof(mssp_instance *) };
    assert_ok(mssp_store_open("other.db", &other, &err));
    for (int i = 0; i < COUNT; i++) {
        assert_ok(mssp_store_put_instance(other, instances[i], names[i], NULL, &err));
    }
    assert_ok(mssp_store_merge(store, other, &err));
    mssp_store_free(other);
    for (int i = 0; i < COUNT; i++) {
        assert_is_restored(store, names[i], instances[i]);
    }
    assert_string_equal(
        query("SELECT group_concat(kind) FROM chunks WHERE kind IN ('model', 'rewards')"),
        "model,rewards,rewards");
    assert_string_equal(query("SELECT group_concat(printf('%s %.2f %.2f', reward, tick, "
                              "resolution), ', ') FROM sources"),
                        "time 0.50 0.00, copy 0.50 0.00, time 0.50 0.00, time 0.33 0.33");

    const char *keys[] = {mssp_instance_hash(instances[0]), mssp_instance_hash(instances[2])};
    assert_ok(
        mssp_store_put_instance(store, ((store_fixture *)*state)->instance, NULL, NULL, &err));
    assert_ok(mssp_store_remove(store, keys, 2, &err));
    assert_string_equal(query("SELECT count(*) FROM chunks WHERE kind = 'rewards'"), "1");
    assert_is_restored(store, "d", instances[3]);
    for (int i = 0; i < COUNT; i++) {
        mssp_instance_free(instances[i]);
    }
}

static void a_plan_is_stored_in_ranges(void **state) {
    enum { TICKS = 5000 };
    static mssp_departure departures[TICKS];
    for (uint32_t i = 0; i < TICKS; i++) {
        departures[i] = (mssp_departure){i < 100 ? i : i + 1, 0, 0};
    }
    mssp_error err;
    mssp_store *store = open_store(state)->store;
    mssp_instance *instance = two_branches("3", 0, NULL), *renamed = two_branches("3", 1, NULL);
    mssp_result *result = plain_result(instance), *found;
    uint32_t plan;
    result->rounding = 0.25;
    assert_ok(
        mssp_strategy_add_plan(result->strategy, &(mssp_plan){0, TICKS, departures}, &plan, &err));
    assert_ok(mssp_strategy_set_clock(result->strategy, mssp_instance_clock(instance), &err));
    assert_ok(mssp_store_put_result(store, instance, NULL, NULL, NULL, result, &err));
    assert_string_equal(query("SELECT size < 200 FROM chunks WHERE kind = 'strategy'"), "1");
    assert_string_equal(query("SELECT printf('%s %s %s', reward, tick, rounding) FROM comparison"),
                        "time 0.5 0.25");

    assert_ok(mssp_store_find_result(store, renamed, NULL, &found, &err));
    assert_true(found && found->rounding == 0.25);
    assert_string_equal(mssp_strategy_clock(found->strategy)->reward, "copy");
    assert_int_equal(mssp_strategy_plan(found->strategy, plan)->departure_count, TICKS);
    assert_memory_equal(mssp_strategy_plan(found->strategy, plan)->departures, departures,
                        sizeof departures);
    mssp_result_free(found);
    mssp_result_free(result);
    mssp_instance_free(renamed);
    mssp_instance_free(instance);
}

static void a_timed_table_comes_back(void **state) {
    static const uint32_t teams[] = {0, 1}, states[] = {0, 0, 0, 0};
    static const uint32_t choices[] = {0, MSSP_WAIT, 0, 0}, progress[] = {0, 0, 0, 2};
    mssp_error err;
    mssp_store *store = open_store(state)->store;
    mssp_instance *instance = two_branches("3", 0, NULL);
    mssp_result *result = plain_result(instance), *found;
    assert_ok(mssp_strategy_set_timed_table(
        result->strategy, &(mssp_table){2, teams, states, choices}, progress, &err));
    assert_ok(mssp_store_put_result(store, instance, NULL, NULL, NULL, result, &err));
    assert_ok(mssp_store_find_result(store, instance, NULL, &found, &err));
    assert_memory_equal(mssp_strategy_table(found->strategy)->choices, choices, sizeof choices);
    assert_memory_equal(mssp_strategy_progress(found->strategy), progress, sizeof progress);
    mssp_result_free(found);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static void damage_is_noticed(void **state) {
    static const char *const damages[] = {
        "UPDATE sources SET reward_number = 3",      "UPDATE sources SET reward_number = 9",
        "UPDATE sources SET reward_number = NULL",   "UPDATE sources SET rewards = NULL",
        "DELETE FROM chunks WHERE kind = 'rewards'", "UPDATE runs SET rounding = 1"};
    mssp_error err;
    mssp_store *store = open_store(state)->store;
    mssp_instance *instance = two_branches("3", 0, "1/4");
    mssp_result *result = plain_result(instance);
    const char *hash = mssp_instance_hash(instance);
    for (size_t i = 0; i < sizeof damages / sizeof *damages; i++) {
        assert_ok(mssp_store_put_result(store, instance, NULL, NULL, NULL, result, &err));
        assert_ok(mssp_store_verify(store, &err));
        query(damages[i]);
        assert_fails(mssp_store_verify(store, &err), MSSP_ERR_STORE, "damaged");
        assert_ok(mssp_store_remove(store, &hash, 1, &err));
    }
    mssp_result_free(result);
    mssp_instance_free(instance);
}

static bool keep_real(void *real, bool is_heading, const mssp_sql_value *values, size_t count) {
    (void)is_heading;
    *(double *)real = values[count - 1].real;
    return false;
}

static void sql_sees_each_branch(void **state) {
    static const struct {
        const char *sql;
        double answer;
    } cases[] = {
        {"SELECT total(probability * duration) FROM rewards('a') WHERE reward = 'copy'", 2.5},
        {"SELECT total(transition_reward * branch * successor) FROM rewards('a') WHERE choice = 0",
         6},
        {"SELECT 7 * state_reward FROM rewards('a') WHERE number = 3 AND state = 0", -1},
        {"SELECT total(1) FROM rewards('a')", 9},
        {"SELECT total(1) FROM transitions('a')", 2},
        {"SELECT total(1) + 1 FROM rewards('plain')", 1}};
    mssp_error err;
    store_fixture *fixture = open_store(state);
    mssp_instance *instance = two_branches("3", 0, NULL);
    assert_ok(mssp_store_put_instance(fixture->store, instance, "a", NULL, &err));
    assert_ok(mssp_store_put_instance(fixture->store, fixture->instance, "plain", NULL, &err));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double got = 0;
        mssp_query ask = {.sql = cases[i].sql, .visit = keep_real, .context = &got};
        assert_ok(mssp_store_query(fixture->store, &ask, &err));
        assert_float_equal(got, cases[i].answer, 1e-6);
    }
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(random_instances_come_back), STORE_TEST(one_model_hash_has_several_rewards),
        STORE_TEST(a_plan_is_stored_in_ranges), STORE_TEST(a_timed_table_comes_back),
        STORE_TEST(damage_is_noticed),          STORE_TEST(sql_sees_each_branch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
