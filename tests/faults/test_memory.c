/* Fails each allocation of importing, solving and saving. Work that succeeds must still be right.
 */
#include <mssp/combine.h>
#include <mssp/dimacs.h>
#include <mssp/parts.h>
#include <mssp/product.h>
#include <mssp/query.h>
#include <mssp/values.h>
#include <stdio.h>
#include <string.h>

#include "allocator.h"
#include "fixtures.h"
#include "scratch.h"
#include "support/error.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define SAMPLE(name) MSSP_SOURCE_DIR "/tests/fuzz/corpus/" name

/* A cycle and a self-loop, so that every numerical method has work to do. */
#define LOOP "0 1:1/3 2:2/3; 0 0:0.9 3:0.1; 1 3:1; 2 0:1/2 3:1/2; 2 1:0.7 2:0.3; 3 3:1"

typedef struct {
    const char *path;
    mssp_model *model;
    mssp_instance *instance;
    mssp_options *options;
    mssp_result *result;
} expectation;

static expectation solved(const char *settings) {
    expectation known = {.instance = alike_agents(model_from(LOOP), 2, 0, 3)};
    known.options = options_from(settings);
    known.result = solve_with(known.instance, settings);
    return known;
}

static void forget(expectation known) {
    mssp_model_free(known.model);
    mssp_result_free(known.result);
    mssp_options_free(known.options);
    mssp_instance_free(known.instance);
}

static mssp_status import_and_export(const void *context, mssp_error *err) {
    const expectation *known = context;
    mssp_model *model = NULL;
    TRY(mssp_model_read(known->path, NULL, &model, err));
    assert_string_equal(mssp_model_hash(model), mssp_model_hash(known->model));
    assert_int_equal(mssp_model_labels(model), mssp_model_labels(known->model));
    assert_int_equal(mssp_model_variables(model), mssp_model_variables(known->model));
    mssp_state_set states = {0};
    mssp_status status = mssp_model_select(model, "1 + 1 = 2 | false", &states, err);
    status = status ? status : mssp_model_write_drn(model, "/dev/null", 0, err);
    mssp_state_set_free(&states);
    mssp_model_free(model);
    return status;
}

static void importing(void **state) {
    (void)state;
    static const char *const paths[] = {SAMPLE("explicit/combined"), SAMPLE("explicit/unordered"),
                                        SAMPLE("explicit/storm"),    SAMPLE("explicit/utf16"),
                                        SAMPLE("drn/ferry"),         SAMPLE("drn/tar-xz"),
                                        SAMPLE("drn/umb-gzip")};
    for (size_t i = 0; i < COUNT(paths); i++) {
        expectation known = {paths[i], .model = load_model(paths[i])};
        fail_each_allocation(strrchr(paths[i], '/') + 1, import_and_export, &known, 1);
        forget(known);
    }
}

static mssp_status generate_gadget(const void *context, mssp_error *err) {
    mssp_formula *formula = NULL;
    mssp_gadget *gadget = NULL;
    TRY(mssp_formula_read(context, &formula, err));
    mssp_status status = mssp_formula_quantifiers(formula) > 0
                             ? mssp_generate_qbf(formula, true, &gadget, err)
                             : mssp_generate_sat(formula, &gadget, err);
    status = status ? status : mssp_model_write_prism(gadget->model, "gadget", 0, err);
    mssp_gadget_free(gadget);
    mssp_formula_free(formula);
    return status;
}

static void generating(void **state) {
    (void)state;
    fail_each_allocation("qbf", generate_gadget, SAMPLE("dimacs/qbf"), 1);
    fail_each_allocation("sat", generate_gadget, SAMPLE("dimacs/sat"), 1);
    assert_int_equal(scratch_file_count(), 3);
}

static mssp_status solve(const void *context, mssp_error *err) {
    const expectation *known = context;
    mssp_instance *instance = NULL;
    mssp_result *result = NULL;
    mssp_agents pair = {2, 0, (uint32_t[]){3}, 1};
    TRY(mssp_instance_new(mssp_instance_model(known->instance), &pair, 1, &instance, err));
    mssp_status status = mssp_solve(instance, known->options, &result, err);
    if (status == MSSP_OK) {
        assert_close(result->value, known->result->value, 1e-12);
        assert_close(result->lower_bound, known->result->lower_bound, 1e-12);
    }
    mssp_result_free(result);
    mssp_instance_free(instance);
    return status;
}

static void solving(void **state) {
    (void)state;
    static const char *const settings[] = {"solver=response effort=0.1",
                                           "solver=sp exact=true",
                                           "solver=autohit steps=5 memory_states=2 exact=true",
                                           "solver=exhaustive exact=true",
                                           "solver=coorhit exact=true",
                                           "solver=coorhit-lp"};
    for (size_t i = 0; i < COUNT(settings); i++) {
        expectation known = solved(settings[i]);
        fail_each_allocation(settings[i], solve, &known, 1);
        if (strstr(settings[i], "response") || strstr(settings[i], "autohit")) {
            mssp_error err;
            mssp_options_set_start(known.options, known.result->strategy);
            mssp_result_free(known.result);
            assert_ok(mssp_solve(known.instance, known.options, &known.result, &err));
            fail_each_allocation("the same from a start", solve, &known, 1);
        }
        forget(known);
    }
}

static mssp_status use_parts(const mssp_instance *instance, const mssp_strategy *strategy,
                             mssp_error *err) {
    enum { STEPS = 8, PARAMETERS = 12 };
    double curve[STEPS], logits[PARAMETERS] = {0}, gradient[PARAMETERS];
    mssp_sample sample;
    mssp_model *joint = NULL;
    TRY(mssp_simulate(instance, strategy, &(mssp_simulation){10, 100, 1}, &sample, err));
    TRY(mssp_survival(instance, strategy, STEPS, NULL, curve, NULL, err));
    if (mssp_strategy_table(strategy)) {
        TRY(mssp_product_model(instance, 0, NULL, &joint, err));
        mssp_model_free(joint);
        return mssp_survival_bound(instance, STEPS, NULL, curve, err);
    }
    mssp_strategy *replied = NULL;
    TRY(mssp_best_reply(instance, strategy, 1, NULL, &replied, err));
    mssp_strategy_free(replied);
    return mssp_gradient(instance, logits, STEPS, NULL, curve, gradient, err);
}

static mssp_status save_load_and_use(const void *context, mssp_error *err) {
    const expectation *known = context;
    mssp_strategy *strategy = NULL;
    mssp_interval value;
    TRY(mssp_strategy_write(known->result->strategy, known->instance, "s.json", err));
    mssp_origin *origin = NULL;
    TRY(mssp_strategy_read_origin("s.json", &origin, err));
    assert_int_equal(origin->groups[0].start, mssp_instance_start(known->instance, 0));
    mssp_origin_free(origin);
    TRY(mssp_strategy_read("s.json", mssp_instance_model(known->instance), &strategy, NULL, err));
    mssp_status status = mssp_evaluate(known->instance, strategy, NULL, &value, err);
    if (status == MSSP_OK) {
        assert_close(value.upper, known->result->value, 1e-12);
        status = use_parts(known->instance, strategy, err);
    }
    mssp_strategy_free(strategy);
    return status;
}

static void saving(void **state) {
    (void)state;
    static const char *const settings[] = {"solver=response", "solver=coorhit"};
    for (size_t i = 0; i < COUNT(settings); i++) {
        expectation known = solved(settings[i]);
        fail_each_allocation("a strategy file, and the parts", save_load_and_use, &known, 1);
        forget(known);
    }
}

static mssp_status value_and_combine(const void *context, mssp_error *err) {
    enum { MOST_STATES = 64 };
    const mssp_instance *instance = ((const expectation *)context)->instance;
    mssp_start_values values[MOST_STATES];
    double error;
    mssp_model *both = NULL;
    assert_true(mssp_model_states(mssp_instance_model(instance)) <= MOST_STATES);
    TRY(mssp_values(instance, NULL, values, &error, err));
    TRY(mssp_combine((const mssp_instance *[]){instance, instance}, 2, &both, err));
    mssp_model_free(both);
    return MSSP_OK;
}

static void planning_fleets(void **state) {
    (void)state;
    expectation known = solved("solver=lp");
    fail_each_allocation("every start, and a union", value_and_combine, &known, 1);
    forget(known);
}

static mssp_status use_stores(const expectation *known, mssp_store **stores, mssp_result **found,
                              mssp_error *err) {
    /* Waiting for the disk thousands of times would take minutes. */
    static const mssp_query hurry = {"PRAGMA synchronous = OFF", .may_write = true};
    static const mssp_query unpack = {.sql = "SELECT * FROM transitions('loop')"};
    for (int i = 0; i < 2; i++) {
        TRY(mssp_store_open(i == 0 ? "a.db" : "b.db", &stores[i], err));
        TRY(mssp_store_query(stores[i], &hurry, err));
    }
    TRY(mssp_store_put_result(stores[0], known->instance, "loop", "{\"a\": 1}", known->options,
                              known->result, err));
    TRY(mssp_store_merge(stores[1], stores[0], err));
    TRY(mssp_store_query(stores[1], &unpack, err));
    TRY(mssp_store_find_result(stores[1], known->instance, known->options, found, err));
    assert_true(*found && (*found)->value == known->result->value);
    const char *hash = mssp_instance_hash(known->instance);
    TRY(mssp_store_remove(stores[0], &hash, 1, err));
    return mssp_store_remove(stores[1], &hash, 1, err);
}

/* The files stay from one fault to the next, and each merge verifies what the last ones left. */
static mssp_status store(const void *context, mssp_error *err) {
    mssp_store *stores[2] = {0};
    mssp_result *found = NULL;
    mssp_status status = use_stores(context, stores, &found, err);
    mssp_result_free(found);
    mssp_store_free(stores[0]);
    mssp_store_free(stores[1]);
    return status;
}

static void storing(void **state) {
    (void)state;
    expectation known = solved("solver=coorhit exact=true");
    /* Nearly all of these allocations are SQLite's own. */
    fail_each_allocation("the store", store, &known, 11);
    forget(known);
}

int main(void) {
    hook_libraries();
    const struct CMUnitTest tests[] = {scratch_test(importing),       scratch_test(generating),
                                       scratch_test(solving),         scratch_test(saving),
                                       scratch_test(planning_fleets), scratch_test(storing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
