/* The first byte chooses a kind of stored object, and the rest is its stream before compression. */
#include <mssp/query.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "database/sql.h"
#include "harness.h"
#include "upkeep/upkeep.h"

static char path[] = "fuzz-store-XXXXXX";
static mssp_store *store;

static void remove_store(void) {
    mssp_store_free(store);
    unlink(path);
}

static void fill_store(void) {
    mssp_agents pair = {2, 0, (uint32_t[]){3}, 1};
    mssp_instance *instance = NULL;
    mssp_result *result = NULL;
    REQUIRE(close(mkstemp(path)) == 0 && atexit(remove_store) == 0);
    REQUIRE(mssp_store_open(path, &store, NULL) == MSSP_OK);
    REQUIRE(sql_script(store, "PRAGMA journal_mode = MEMORY", NULL) == MSSP_OK);
    REQUIRE(mssp_instance_new(ferry(), &pair, 1, &instance, NULL) == MSSP_OK);
    REQUIRE(mssp_solve(instance, NULL, &result, NULL) == MSSP_OK);
    REQUIRE(mssp_store_put_result(store, instance, NULL, NULL, NULL, result, NULL) == MSSP_OK);
    mssp_result_free(result);
    mssp_instance_free(instance);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const kinds[] = {"model", "annotations", "instance", "strategy"};
    static Bytef packed[1 << 16];
    uLongf length = sizeof packed;
    if (!store) {
        fill_store();
    }
    if (size < 2 || compress2(packed, &length, bytes + 1, size - 1, Z_NO_COMPRESSION) != Z_OK) {
        return 0;
    }
    mssp_error err = {""};
    REQUIRE(sql_begin_write(store, &err) == MSSP_OK);
    REQUIRE(sql_run(store, "UPDATE chunks SET size = ?, data = ? WHERE kind = ?",
                    SQL_VALUES(SQL_INTEGER(size - 1), SQL_BLOB(packed, length),
                               SQL_TEXT(kinds[bytes[0] % 4])),
                    &err) == MSSP_OK);
    mssp_status status = verify_contents(store, &err);
    REQUIRE(status == MSSP_OK || status == MSSP_ERR_STORE);
    sql_end(store, MSSP_ERR_STORE, NULL);
    return 0;
}
