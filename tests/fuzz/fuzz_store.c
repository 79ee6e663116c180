/* The first byte chooses a kind of stored object, and the rest is its stream before compression. */
#include <mssp/query.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "builds.h"
#include "database/sql.h"
#include "ferry_instance.h"
#include "harness.h"
#include "model/model.h"
#include "model/select/definitions.h"
#include "upkeep/upkeep.h"

/* Each holds one result: in steps, with a reward as the clock, and with a checker's build. */
enum { IN_STEPS, TIMED, BUILT, STORES, KINDS = 4 };
static char paths[STORES][32] = {"fuzz-store-XXXXXX", "fuzz-store-XXXXXX", "fuzz-store-XXXXXX"};
static const char BUILD_KEY[] = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";
static mssp_store *stores[STORES];

static void remove_stores(void) {
    for (int i = 0; i < STORES; i++) {
        mssp_store_free(stores[i]);
        unlink(paths[i]);
    }
}

static void put_build(mssp_store *store, const mssp_instance *instance) {
    mssp_model *model = mssp_model_retain(mssp_instance_model(instance));
    definitions_t *table = POOL_NEW(&model->memory, definitions_t, 1);
    REQUIRE(table && definitions_add(&model->memory, table, "K", 1, (definition_t){"2", true}));
    model->definitions = table;
    model->built_with = (mssp_built_with){"K=2", "prism", false};
    REQUIRE(mssp_store_put_build(store, BUILD_KEY, NULL, model, NULL) == MSSP_OK);
    mssp_model_free(model);
}

static void fill_store(int which) {
    mssp_instance *instance = ferry_instance(2, which == TIMED ? "1/2" : NULL);
    mssp_result *result = NULL;
    REQUIRE(close(mkstemp(paths[which])) == 0);
    REQUIRE(mssp_store_open(paths[which], &stores[which], NULL) == MSSP_OK);
    mssp_store *store = stores[which];
    REQUIRE(sql_script(store, "PRAGMA journal_mode = MEMORY", NULL) == MSSP_OK);
    REQUIRE(mssp_solve(instance, NULL, &result, NULL) == MSSP_OK);
    REQUIRE(mssp_store_put_result(store, instance, NULL, NULL, NULL, result, NULL) == MSSP_OK);
    if (which == BUILT) {
        put_build(store, instance);
    }
    mssp_result_free(result);
    mssp_instance_free(instance);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const kinds[STORES][KINDS] = {
        {"model", "annotations", "instance", "strategy"},
        {"model", "rewards", "instance", "strategy"},
        {"origin", "origin", "origin", "origin"}};
    static Bytef packed[1 << 16];
    uLongf length = sizeof packed;
    if (!stores[IN_STEPS]) {
        REQUIRE(atexit(remove_stores) == 0);
        fill_store(IN_STEPS);
        fill_store(TIMED);
        fill_store(BUILT);
    }
    if (size < 2 || compress2(packed, &length, bytes + 1, size - 1, Z_NO_COMPRESSION) != Z_OK) {
        return 0;
    }
    int which = bytes[0] / KINDS % STORES;
    mssp_store *store = stores[which];
    mssp_error err = {""};
    REQUIRE(sql_begin_write(store, &err) == MSSP_OK);
    REQUIRE(sql_run(store, "UPDATE chunks SET size = ?, data = ? WHERE kind = ?",
                    SQL_VALUES(SQL_INTEGER(size - 1), SQL_BLOB(packed, length),
                               SQL_TEXT(kinds[which][bytes[0] % KINDS])),
                    &err) == MSSP_OK);
    mssp_status status =
        which == BUILT ? build_check(store, BUILD_KEY, &err) : verify_contents(store, &err);
    REQUIRE(status == MSSP_OK || status == MSSP_ERR_STORE);
    sql_end(store, MSSP_ERR_STORE, NULL);
    return 0;
}
