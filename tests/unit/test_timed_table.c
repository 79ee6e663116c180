/* Tables whose rows hold agents that are under way. */
#include <string.h>

#include "fixtures.h"
#include "model/strategy.h"

/* State 0 has a road to the target 3, a shorter one to state 1, and an instant loop. From state 1
 * an instant move leads back, and a road to state 2, which is next to the target. */
static mssp_instance *two_travellers(void) {
    static const struct {
        uint32_t state, choice, successor;
        const char *minutes;
    } moves[] = {{0, 0, 3, "9"}, {0, 1, 1, "2"}, {0, 2, 0, "0"},
                 {1, 0, 0, "0"}, {1, 1, 2, "3"}, {2, 0, 3, "1"}};
    const size_t count = sizeof moves / sizeof *moves;
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0;
    assert_ok(mssp_builder_new(&builder, &err));
    for (size_t i = 0; i < count; i++) {
        assert_ok(mssp_builder_begin_choice(builder, moves[i].state, NULL, 0, &err));
        assert_ok(mssp_builder_add_edge(builder, moves[i].successor, 1, &err));
        assert_ok(mssp_builder_end_choice(builder, &err));
    }
    assert_ok(mssp_builder_end_states(builder, 4, &err));
    assert_ok(mssp_builder_add_reward(builder, "minutes", &reward, &err));
    for (size_t i = 0; i < count; i++) {
        mssp_transition where = {moves[i].state, moves[i].choice, MSSP_EVERY, MSSP_EVERY};
        assert_ok(mssp_builder_set_transition_reward(builder, reward, where, moves[i].minutes,
                                                     strlen(moves[i].minutes), &err));
    }
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *plain = alike_agents(model, 2, 0, 3), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, reward, NULL, &timed, &err));
    mssp_instance_free(plain);
    return timed;
}

typedef struct {
    size_t count;
    uint32_t states[4], progress[4], choices[4];
} rows_t;

/* Off the table the agents circle for ever in state 0, and go back there from state 1. */
static mssp_strategy *strategy_with(const mssp_instance *instance, rows_t rows) {
    static const uint32_t rule[] = {2, 0, 0, 0}, teams[] = {0, 0};
    mssp_error err;
    mssp_strategy *strategy = NULL;
    uint32_t index = 0;
    assert_ok(mssp_strategy_new(mssp_instance_model(instance), 2, &strategy, &err));
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){1, rule, NULL}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    mssp_table table = {rows.count, teams, rows.states, rows.choices};
    assert_ok(mssp_strategy_set_timed_table(strategy, &table, rows.progress, &err));
    assert_ok(mssp_strategy_set_clock(strategy, mssp_instance_clock(instance), &err));
    return strategy;
}

static mssp_status evaluate_rows(rows_t rows, mssp_interval *value, mssp_error *err) {
    mssp_instance *instance = two_travellers();
    mssp_strategy *strategy = strategy_with(instance, rows);
    mssp_status status = mssp_evaluate(instance, strategy, NULL, value, err);
    mssp_strategy_free(strategy);
    mssp_instance_free(instance);
    return status;
}

/* They part, and after two minutes the one in state 1 goes on. */
static const rows_t ONWARD = {2, {0, 0, 1, 0}, {0, 0, 0, 3}, {0, 1, 1, 0}};
/* Its second row is for a moment at which no move ends. */
static const rows_t MISTIMED = {2, {0, 0, 1, 0}, {0, 0, 0, 2}, {0, 1, 1, 0}};

static void a_row_applies_at_its_own_moment(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_interval value;
    assert_ok(evaluate_rows(ONWARD, &value, &err));
    assert_close(value.upper, 2 + 3 + 1, 1e-12);
    /* The one who circles does not keep the other from finishing its move. */
    assert_ok(evaluate_rows(MISTIMED, &value, &err));
    assert_close(value.upper, 9, 1e-12);
    assert_close(value.lower, 9, 1e-12);
}

static void only_an_instant_move_makes_others_wait(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_interval value;
    assert_fails(evaluate_rows((rows_t){1, {0}, {0}, {0, MSSP_WAIT}}, &value, &err), MSSP_ERR_INPUT,
                 "waits although");
    assert_fails(evaluate_rows((rows_t){1, {0}, {0}, {0, 2}}, &value, &err), MSSP_ERR_INPUT,
                 "moves while another");
}

static void progress_tells_agents_in_one_state_apart(void **unused) {
    (void)unused;
    mssp_error err;
    mssp_instance *instance = two_travellers();
    mssp_strategy *strategy = strategy_with(instance, (rows_t){2, {0}, {3, 0, 0, 2}, {0, 1, 2, 1}});
    const uint32_t states[] = {0, 0};
    uint32_t choices[] = {MSSP_WAIT, 0};
    bool found = false;
    assert_ok(
        mssp_strategy_lookup_timed(strategy, states, (uint32_t[]){0, 3}, choices, &found, &err));
    assert_true(found && choices[0] == 1 && choices[1] == 0);
    assert_ok(
        mssp_strategy_lookup_timed(strategy, states, (uint32_t[]){2, 0}, choices, &found, &err));
    assert_true(found && choices[0] == 1 && choices[1] == 2);
    assert_ok(
        mssp_strategy_lookup_timed(strategy, states, (uint32_t[]){3, 0}, choices, &found, &err));
    assert_false(found);
    mssp_strategy_free(strategy);
    mssp_instance_free(instance);
}

static void progress_is_in_the_hash(void **unused) {
    (void)unused;
    mssp_instance *instance = two_travellers();
    mssp_strategy *strategies[] = {strategy_with(instance, ONWARD),
                                   strategy_with(instance, MISTIMED)};
    char hashes[2][MSSP_HASH_SIZE];
    for (size_t i = 0; i < 2; i++) {
        strategy_hash(strategies[i], hashes[i]);
        mssp_strategy_free(strategies[i]);
    }
    assert_string_not_equal(hashes[0], hashes[1]);
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_applies_at_its_own_moment),
        cmocka_unit_test(only_an_instant_move_makes_others_wait),
        cmocka_unit_test(progress_tells_agents_in_one_state_apart),
        cmocka_unit_test(progress_is_in_the_hash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
