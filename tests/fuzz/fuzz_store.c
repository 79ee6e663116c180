/* The first byte chooses a kind of stored object, and the rest is its stream before compression. */
#include <mssp/query.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "database/sql.h"
#include "ferry_instance.h"
#include "harness.h"
#include "upkeep/upkeep.h"

/* Each holds one result: in steps, and with a reward as the clock. */
enum { IN_STEPS, TIMED, STORES, KINDS = 4 };
static char paths[STORES][32] = {"fuzz-store-XXXXXX", "fuzz-store-XXXXXX"};
static mssp_store *stores[STORES];

static void remove_stores(void) {
    for (int i = 0; i < STORES; i++) {
        mssp_store_free(stores[i]);
        unlink(paths[i]);
    }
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
    mssp_result_free(result);
    mssp_instance_free(instance);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const kinds[STORES][KINDS] = {
        {"model", "annotations", "instance", "strategy"},
        {"model", "rewards", "instance", "strategy"}};
    static Bytef packed[1 << 16];
    uLongf length = sizeof packed;
    if (!stores[IN_STEPS]) {
        REQUIRE(atexit(remove_stores) == 0);
        fill_store(IN_STEPS);
        fill_store(TIMED);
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
    mssp_status status = verify_contents(store, &err);
    REQUIRE(status == MSSP_OK || status == MSSP_ERR_STORE);
    sql_end(store, MSSP_ERR_STORE, NULL);
    return 0;
}
