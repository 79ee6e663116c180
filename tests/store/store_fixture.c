#include "store_fixture.h"

#include <ftw.h>
#include <mssp/builder.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void add_choices(mssp_builder *builder, uint32_t state) {
    mssp_error err;
    double chance = 1 / (state + 3.0);
    assert_ok(mssp_builder_begin_choice(builder, state, "walk", 4, &err));
    assert_ok(mssp_builder_add_edge(builder, state, chance, &err));
    assert_ok(mssp_builder_add_edge(builder, state + 1, 0.999 - chance, &err));
    assert_ok(mssp_builder_end_choice(builder, &err));
    assert_ok(mssp_builder_begin_choice(builder, state, "", 0, &err));
    assert_ok(mssp_builder_add_edge_text(builder, 0, "1/3", 3, &err));
    assert_ok(mssp_builder_add_edge_text(builder, state + 1, "2/3", 3, &err));
    assert_ok(mssp_builder_end_choice(builder, &err));
}

static void add_variables(mssp_builder *builder, uint32_t states) {
    mssp_error err;
    uint32_t wide;
    uint32_t odd;
    assert_ok(mssp_builder_add_variable(builder, "wide", false, &wide, &err));
    assert_ok(mssp_builder_add_variable(builder, "odd", true, &odd, &err));
    for (uint32_t state = 0; state < states; state++) {
        const int64_t values[] = {INT64_MIN, INT64_MAX, -(int64_t)state};
        assert_ok(mssp_builder_set_value(builder, wide, state, values[state % 3], &err));
        assert_ok(mssp_builder_set_value(builder, odd, state, state % 2, &err));
    }
}

mssp_model *ring_model(uint32_t states, const char *label) {
    mssp_error err;
    mssp_builder *builder;
    mssp_model *model;
    uint32_t index;
    assert_ok(mssp_builder_new(&builder, &err));
    for (uint32_t state = 0; state + 1 < states; state++) {
        add_choices(builder, state);
    }
    assert_ok(mssp_builder_end_states(builder, states, &err));
    assert_ok(mssp_builder_add_label(builder, label, &index, &err));
    assert_ok(mssp_builder_mark(builder, index, states - 1, &err));
    assert_ok(mssp_builder_add_label(builder, "nowhere", &index, &err));
    assert_ok(mssp_builder_add_label(builder, "ends", &index, &err));
    assert_ok(mssp_builder_mark(builder, index, 0, &err));
    assert_ok(mssp_builder_mark(builder, index, states - 1, &err));
    add_variables(builder, states);
    assert_ok(mssp_builder_add_note(builder, "The rewards were not used.", &err));
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    return model;
}

mssp_instance *ring_instance(uint32_t states, const char *label, uint32_t agents) {
    mssp_error err;
    mssp_model *model = ring_model(states, label);
    mssp_agents group = {agents, 0, (uint32_t[]){states - 1}, 1};
    mssp_instance *instance;
    assert_ok(mssp_instance_new(model, &group, 1, &instance, &err));
    mssp_model_free(model);
    return instance;
}

mssp_result *plain_result(const mssp_instance *instance) {
    mssp_error err;
    const mssp_model *model = mssp_instance_model(instance);
    mssp_strategy *strategy;
    uint32_t *choices = calloc(mssp_model_states(model), sizeof *choices);
    uint32_t index;
    assert_ok(mssp_strategy_new(model, mssp_instance_agents(instance), &strategy, &err));
    assert_ok(mssp_strategy_add_rule(strategy, &(mssp_rule){1, choices, NULL}, &index, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &(mssp_plan){0}, &index, &err));
    free(choices);
    mssp_result *result = malloc(sizeof *result);
    *result = (mssp_result){.outcome = MSSP_FEASIBLE,
                            .value = 4,
                            .value_lower = 11.0 / 3,
                            .lower_bound = 3,
                            .coordinated_bound = 2.5,
                            .baseline = 8,
                            .seconds = 0.1,
                            .work = 1e20,
                            .strategy = strategy};
    return result;
}

int enter_folder(void **state) {
    store_fixture *fixture = *state = calloc(1, sizeof *fixture);
    const char *parent = getenv("TMPDIR");
    snprintf(fixture->folder, sizeof fixture->folder, "%s/mssp-XXXXXX", parent ? parent : "/tmp");
    fixture->instance = ring_instance(4, "goal", 2);
    fixture->result = plain_result(fixture->instance);
    return mkdtemp(fixture->folder) ? chdir(fixture->folder) : -1;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk) {
    (void)info, (void)type, (void)walk;
    return remove(path);
}

int leave_folder(void **state) {
    store_fixture *fixture = *state;
    mssp_store_free(fixture->store);
    mssp_result_free(fixture->result);
    mssp_instance_free(fixture->instance);
    int failed = chdir("/") || nftw(fixture->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(fixture);
    return -failed;
}

store_fixture *open_store(void **state) {
    mssp_error err;
    store_fixture *fixture = *state;
    mssp_store_free(fixture->store);
    assert_ok(mssp_store_open(STORE_FILE, &fixture->store, &err));
    return fixture;
}

enum { ANSWER_SIZE = 1024 };

static int keep_value(void *answer, int count, char **values, char **names) {
    (void)names;
    snprintf(answer, ANSWER_SIZE, "%s", values[count - 1] ? values[count - 1] : "NULL");
    return 0;
}

const char *query(const char *sql) {
    static char answer[ANSWER_SIZE];
    sqlite3 *db;
    answer[0] = '\0';
    assert_int_equal(sqlite3_open(STORE_FILE, &db), SQLITE_OK);
    if (sqlite3_exec(db, sql, keep_value, answer, NULL) != SQLITE_OK) {
        fail_msg("%s: %s", sql, sqlite3_errmsg(db));
    }
    sqlite3_close(db);
    return answer;
}
