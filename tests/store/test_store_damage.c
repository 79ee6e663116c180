/* Damage that opening does not look for must surface when the damaged part is read. */
#include <stdio.h>
#include <zlib.h>

#include "database/sql.h"
#include "store_fixture.h"

static store_fixture *filled_store(void **state) {
    mssp_error err;
    store_fixture *fixture = open_store(state);
    assert_ok(mssp_store_put_result(fixture->store, fixture->instance, NULL, NULL, NULL,
                                    fixture->result, &err));
    assert_ok(sql_script(fixture->store, "PRAGMA synchronous = OFF", &err));
    return fixture;
}

static mssp_status read_everything(const store_fixture *fixture, mssp_error *err) {
    mssp_instance *instance;
    mssp_result *result;
    TRY(mssp_store_verify(fixture->store, err));
    TRY(mssp_store_load_instance(fixture->store, mssp_instance_hash(fixture->instance), &instance,
                                 err));
    mssp_instance_free(instance);
    TRY(mssp_store_find_result(fixture->store, fixture->instance, NULL, &result, err));
    mssp_result_free(result);
    return MSSP_OK;
}

static void damaged_rows_are_reported(void **state) {
    mssp_error err;
    const char *damage[] = {
        "DELETE FROM chunks WHERE kind = 'model'",
        "UPDATE chunks SET data = substr(data, 1, 12) WHERE kind = 'annotations'",
        "UPDATE chunks SET data = x'' WHERE kind = 'instance'",
        "UPDATE chunks SET size = 1e15 WHERE kind = 'strategy'",
        "UPDATE runs SET value = 'high'",
        "UPDATE runs SET status = 'limit'",
        "UPDATE runs SET lower_bound = lower_bound + 1e-9",
        "DELETE FROM sources",
        "DROP TABLE runs",
    };
    for (size_t i = 0; i < sizeof damage / sizeof *damage; i++) {
        store_fixture *fixture = filled_store(state);
        query(damage[i]);
        assert_fails(read_everything(fixture, &err), MSSP_ERR_STORE,
                     "test.db: the store is damaged");
        assert_int_equal(remove(STORE_FILE), 0);
    }
}

enum { ROOM = 1024 };

static uLong read_stream(mssp_store *store, const char *kind, Bytef bytes[ROOM]) {
    mssp_error err;
    sqlite3_stmt *row;
    uLongf size = ROOM;
    assert_ok(sql_row(store, "SELECT data FROM chunks WHERE kind = ?", SQL_VALUES(SQL_TEXT(kind)),
                      &row, &err));
    const Bytef *packed = sqlite3_column_blob(row, 0);
    assert_int_equal(uncompress(bytes, &size, packed, sqlite3_column_bytes(row, 0)), Z_OK);
    assert_ok(sql_end(store, MSSP_OK, &err));
    return size;
}

static void replace_stream(mssp_store *store, const char *kind, const Bytef *bytes, uLong size) {
    mssp_error err;
    Bytef packed[ROOM];
    uLongf packed_size = ROOM;
    assert_int_equal(compress(packed, &packed_size, bytes, size), Z_OK);
    assert_ok(sql_run(store, "UPDATE chunks SET size = ?, data = ? WHERE kind = ?",
                      SQL_VALUES(SQL_INTEGER(size), SQL_BLOB(packed, packed_size), SQL_TEXT(kind)),
                      &err));
}

/* The streams are compressed afresh, so zlib's checksum hides nothing from the decoders. */
static void every_changed_byte_and_every_cut_is_reported(void **state) {
    mssp_error err;
    store_fixture *fixture = filled_store(state);
    const char *kinds[] = {"model", "annotations", "instance", "strategy"};
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        Bytef bytes[ROOM];
        uLong size = read_stream(fixture->store, kinds[kind], bytes);
        for (uLong i = 0; i < size; i++) {
            replace_stream(fixture->store, kinds[kind], bytes, i);
            assert_fails(read_everything(fixture, &err), MSSP_ERR_STORE, "damaged");
            for (int bit = 0x01; bit <= 0x80; bit <<= 1) {
                bytes[i] ^= (Bytef)bit;
                replace_stream(fixture->store, kinds[kind], bytes, size);
                assert_fails(read_everything(fixture, &err), MSSP_ERR_STORE, "damaged");
                bytes[i] ^= (Bytef)bit;
            }
        }
        replace_stream(fixture->store, kinds[kind], bytes, size);
        assert_ok(read_everything(fixture, &err));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(damaged_rows_are_reported),
        STORE_TEST(every_changed_byte_and_every_cut_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
