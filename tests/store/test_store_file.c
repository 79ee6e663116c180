#include <sqlite3.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "store_fixture.h"

static uLong file_checksum(void) {
    FILE *file = fopen(STORE_FILE, "rb");
    assert_non_null(file);
    uLong checksum = 0;
    Bytef block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;) {
        checksum = crc32_z(checksum, block, size);
    }
    fclose(file);
    return checksum;
}

static void assert_refused(const char *words) {
    mssp_error err;
    mssp_store *store;
    uLong before = file_checksum();
    assert_fails(mssp_store_open(STORE_FILE, &store, &err), MSSP_ERR_STORE, words);
    assert_null(store);
    assert_int_equal(file_checksum(), before);
}

static void write_file(const char *text) {
    FILE *file = fopen(STORE_FILE, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void other_files_are_refused(void **state) {
    write_file("4 7 13\n0 0 1 0.5\n");
    assert_refused("test.db: this file is not an mssp store");
    write_file("x"); /* SQLite takes a file of one byte to be empty */
    assert_refused("not an mssp store");
    write_file("");
    open_store(state);
    assert_string_equal(query("PRAGMA user_version"), "3");
}

static void a_foreign_database_keeps_its_log(void **state) {
    (void)state;
    sqlite3 *db;
    sqlite3_open(STORE_FILE, &db);
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_exec(db, "PRAGMA journal_mode = WAL; CREATE TABLE results (x)", NULL, NULL, NULL);
    sqlite3_close(db);
    assert_refused("not an mssp store");
    assert_int_equal(access(STORE_FILE "-wal", F_OK), 0);
}

static void a_newer_store_is_refused(void **state) {
    open_store(state);
    query("PRAGMA user_version = 99");
    assert_refused("test.db: a newer mssp wrote this store (format 99)");
}

static void a_truncated_store_is_refused(void **state) {
    open_store(state);
    for (off_t size = 20000; size > 100; size /= 10) {
        assert_int_equal(truncate(STORE_FILE, size), 0);
        assert_refused("test.db: the store is damaged");
    }
}

static void a_path_is_always_a_file(void **state) {
    (void)state;
    mssp_error err;
    mssp_store *store;
    const char *paths[] = {":memory:", "file:a.db?mode=memory"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        assert_ok(mssp_store_open(paths[i], &store, &err));
        mssp_store_free(store);
        assert_int_equal(access(paths[i], F_OK), 0);
    }
    assert_fails(mssp_store_open("", &store, &err), MSSP_ERR_ARGUMENT, "file name");
    assert_fails(mssp_store_open("missing/a.db", &store, &err), MSSP_ERR_STORE,
                 "missing/a.db: cannot create the store: its folder is missing");
}

/* Stores a result of its own and one that every writer stores. */
static bool write_results(const store_fixture *fixture, uint32_t agents) {
    mssp_error err;
    mssp_store *store;
    mssp_instance *own = ring_instance(6, "goal", agents);
    bool failed =
        mssp_store_open(STORE_FILE, &store, &err) ||
        mssp_store_put_result(store, own, NULL, NULL, NULL, plain_result(own), &err) ||
        mssp_store_put_result(store, fixture->instance, NULL, NULL, NULL, fixture->result, &err);
    if (failed) {
        print_error("%s\n", err.message);
    }
    return !failed;
}

static void processes_may_create_one_file_at_once(void **state) {
    enum { WRITERS = 8 };
    int gate[2];
    assert_int_equal(pipe(gate), 0);
    for (uint32_t i = 0; i < WRITERS; i++) {
        if (fork() == 0) {
            char nothing;
            close(gate[1]);
            _exit(read(gate[0], &nothing, 1) == 0 && write_results(*state, i + 1) ? 0 : 1);
        }
    }
    close(gate[0]);
    close(gate[1]);
    for (int i = 0; i < WRITERS; i++) {
        int status;
        assert_true(wait(&status) > 0);
        assert_int_equal(status, 0);
    }
    assert_string_equal(query("SELECT count(*) FROM results"), "9");
    assert_string_equal(query("PRAGMA integrity_check"), "ok");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(other_files_are_refused),  STORE_TEST(a_foreign_database_keeps_its_log),
        STORE_TEST(a_newer_store_is_refused), STORE_TEST(a_truncated_store_is_refused),
        STORE_TEST(a_path_is_always_a_file),  STORE_TEST(processes_may_create_one_file_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
