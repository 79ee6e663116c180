/* Each test begins with a copy of the store that the release of format 1 wrote. */
#include <mssp/query.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "store_fixture.h"
#include "timed.h"

enum { ROOM = 1 << 18, NOBODY = 65534 };

typedef struct {
    size_t size;
    char bytes[ROOM];
} content;

static void read_file(const char *path, content *out) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    out->size = fread(out->bytes, 1, ROOM, file);
    assert_true(feof(file));
    fclose(file);
}

static content released;

static void copy_released(const char *path) {
    read_file(RELEASED_FOLDER "/store-1.db", &released);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(released.bytes, 1, released.size, file), released.size);
    fclose(file);
}

static void assert_unchanged(const char *path) {
    static content now;
    read_file(path, &now);
    assert_int_equal(now.size, released.size);
    assert_memory_equal(now.bytes, released.bytes, now.size);
}

static bool append_row(void *text, bool is_heading, const mssp_sql_value *values, size_t count) {
    content *out = text;
    for (size_t i = 0; i < count; i++) {
        mssp_sql_value value = values[i];
        out->size += (size_t)snprintf(out->bytes + out->size, ROOM - out->size,
                                      "%s %d %lld %a %.*s|", is_heading ? value.name : "",
                                      (int)value.type, (long long)value.integer, value.real,
                                      (int)value.length, value.bytes ? value.bytes : "");
        assert_true(out->size < ROOM);
    }
    return false;
}

static void read_views(mssp_store *store, content *out) {
    mssp_error err;
    mssp_query all = {"SELECT * FROM results ORDER BY run; SELECT * FROM comparison ORDER BY run;"
                      "SELECT * FROM jobs ORDER BY parameters, options",
                      .visit = append_row, .context = out};
    out->size = 0;
    assert_ok(mssp_store_query(store, &all, &err));
}

static mssp_status put_timed(mssp_store *store, uint64_t seed, mssp_error *err) {
    mssp_instance *timed = random_timed_instance(seed, (timed_shape_t){5, 2, 6, 0});
    mssp_status status = mssp_store_put_instance(store, timed, NULL, NULL, err);
    mssp_instance_free(timed);
    return status;
}

static void the_first_write_migrates(void **state) {
    static content before, after;
    mssp_error err;
    copy_released(STORE_FILE);
    mssp_store *store = open_store(state)->store;
    read_views(store, &before);
    assert_ok(mssp_store_verify(store, &err));
    assert_unchanged(STORE_FILE);

    query("CREATE VIEW mine AS SELECT solver, value FROM results");
    assert_ok(put_timed(store, 1, &err));
    assert_string_equal(query("PRAGMA user_version"), "3");
    assert_ok(mssp_store_verify(store, &err));
    read_views(store, &after);
    assert_string_equal(after.bytes, before.bytes);
    assert_string_equal(query("SELECT count(*) FROM mine"), "5");
    assert_string_equal(query("SELECT count(*) FROM results WHERE reward IS NULL"
                              " AND resolution IS NULL AND tick = 1 AND rounding = 0"),
                        "5");
}

static void a_failed_migration_changes_nothing(void **state) {
    mssp_error err;
    copy_released(STORE_FILE);
    query("DROP VIEW jobs; CREATE TABLE jobs (x)"); /* in the way of the last step */
    read_file(STORE_FILE, &released);
    mssp_store *store = open_store(state)->store;
    assert_fails(put_timed(store, 1, &err), MSSP_ERR_STORE, "jobs");
    assert_unchanged(STORE_FILE);
    assert_ok(mssp_store_verify(store, &err));
    query("DROP TABLE jobs");
    assert_ok(put_timed(store, 1, &err));
}

static void merging_only_reads(void **state) {
    static content theirs, ours;
    mssp_error err;
    mssp_store *store = open_store(state)->store, *old;
    copy_released("old.db");
    assert_ok(mssp_store_open_existing("old.db", &old, &err));
    assert_ok(mssp_store_merge(store, old, &err));
    assert_ok(mssp_store_verify(store, &err));
    read_views(old, &theirs);
    read_views(store, &ours);
    assert_string_equal(ours.bytes, theirs.bytes);
    mssp_store_free(old);
    assert_unchanged("old.db");
}

static void a_reader_follows_a_migration(void **state) {
    mssp_error err;
    copy_released(STORE_FILE);
    mssp_store *reader = open_store(state)->store, *writer;
    assert_ok(mssp_store_verify(reader, &err));
    assert_ok(mssp_store_open(STORE_FILE, &writer, &err));
    assert_ok(put_timed(writer, 1, &err));
    mssp_store_free(writer);
    assert_ok(mssp_store_verify(reader, &err));
}

static void expect_success(int children) {
    for (int i = 0; i < children; i++) {
        int status;
        assert_true(wait(&status) > 0);
        assert_int_equal(status, 0);
    }
}

/* Permissions do not bind root. */
static bool is_only_readable(void) {
    static const mssp_query select = {"SELECT tick FROM results", .may_write = true};
    mssp_error err;
    mssp_store *store;
    return (geteuid() != 0 || setuid(NOBODY) == 0) && !mssp_store_open(STORE_FILE, &store, &err) &&
           put_timed(store, 1, &err) == MSSP_ERR_STORE && strstr(err.message, "readonly") &&
           !mssp_store_verify(store, &err) && !mssp_store_query(store, &select, &err);
}

static void a_read_only_store_opens(void **state) {
    (void)state;
    copy_released(STORE_FILE);
    assert_int_equal(chmod(STORE_FILE, 0444) || chmod(".", 0755), 0);
    if (fork() == 0) {
        _exit(is_only_readable() ? 0 : 1);
    }
    expect_success(1);
    assert_unchanged(STORE_FILE);
}

static bool read_and_write(uint64_t seed) {
    mssp_error err;
    mssp_store *store;
    bool failed = mssp_store_open(STORE_FILE, &store, &err) ||
                  (seed % 2 && mssp_store_verify(store, &err)) || put_timed(store, seed, &err) ||
                  mssp_store_verify(store, &err);
    if (failed) {
        print_error("%s\n", err.message);
    }
    return !failed;
}

static void processes_may_migrate_at_once(void **state) {
    (void)state;
    enum { WRITERS = 8 };
    int gate[2];
    copy_released(STORE_FILE);
    assert_int_equal(pipe(gate), 0);
    for (uint64_t seed = 1; seed <= WRITERS; seed++) {
        if (fork() == 0) {
            char nothing;
            close(gate[1]);
            _exit(read(gate[0], &nothing, 1) == 0 && read_and_write(seed) ? 0 : 1);
        }
    }
    close(gate[0]);
    close(gate[1]);
    expect_success(WRITERS);
    assert_string_equal(query("SELECT count(reward) FROM sources"), "8");
    assert_string_equal(query("SELECT count(*) FROM results"), "5");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(the_first_write_migrates), STORE_TEST(a_failed_migration_changes_nothing),
        STORE_TEST(merging_only_reads),       STORE_TEST(a_reader_follows_a_migration),
        STORE_TEST(a_read_only_store_opens),  STORE_TEST(processes_may_migrate_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
