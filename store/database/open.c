/* Opening and closing a store. SQLite's defaults stand: a rollback journal, which unlike a
 * write-ahead log works on network file systems, and commits that wait for the disk. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "database/schema.h"

/* Long enough for another process to store a very large model. */
enum { LOCK_WAIT_MILLISECONDS = 10 * 60 * 1000 };

/* Workers that take turns wait for less, which is not worth a word. */
enum { SILENT_WAIT_MILLISECONDS = 1000, LONGEST_PAUSE_MILLISECONDS = 100 };

enum { HEADER_SIZE = 100, APPLICATION_ID_OFFSET = 68 };

/* SQLite's busy handler, which returns whether to try again. */
static int wait_for_lock(void *context, int attempts) {
    mssp_store *store = context;
    int before = attempts == 0 ? 0 : store->waited_milliseconds;
    if (before >= LOCK_WAIT_MILLISECONDS) {
        return false;
    }
    int pause = before < LONGEST_PAUSE_MILLISECONDS ? before + 1 : LONGEST_PAUSE_MILLISECONDS;
    store->waited_milliseconds = before + sqlite3_sleep(pause);
    if (store->on_wait && before < SILENT_WAIT_MILLISECONDS &&
        store->waited_milliseconds >= SILENT_WAIT_MILLISECONDS) {
        store->on_wait(store->wait_context, store->path);
    }
    return true;
}

/* Any query would first replay a foreign database's journal or log, which changes the file. This
 * reads through SQLite's descriptor, as closing another one would drop the process's locks. */
static mssp_status check_header(mssp_store *store, mssp_error *err) {
    static const unsigned char blank[HEADER_SIZE];
    unsigned char header[HEADER_SIZE] = {0};
    sqlite3_file *file = NULL;
    int code = sqlite3_file_control(store->db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (code == SQLITE_OK) {
        code = file->pMethods->xRead(file, header, HEADER_SIZE, 0);
    }
    if (code != SQLITE_OK && code != SQLITE_IOERR_SHORT_READ) {
        return FAIL(err, MSSP_ERR_STORE, "%s: cannot read the store", store->path);
    }
    uint32_t application = 0;
    for (int i = 0; i < 4; i++) {
        application = application << 8 | header[APPLICATION_ID_OFFSET + i];
    }
    bool unwritten = memcmp(header, blank, HEADER_SIZE) == 0;
    return unwritten || application == SCHEMA_APPLICATION_ID ? MSSP_OK : FAIL_FOREIGN(store, err);
}

typedef enum { EXISTING, DURABLE, SCRATCH } store_kind_t;

static mssp_status open_file(mssp_store *store, const char *path, store_kind_t kind,
                             mssp_error *err) {
    size_t size = strlen(path) + 1;
    store->path = pool_copy(&store->memory, path, size, 1);
    char *plain = POOL_NEW(&store->scratch, char, size + 2);
    if (!store->path || !plain) {
        return FAIL_MEMORY(err);
    }
    /* After "./", SQLite gives no special meaning to "file:" or ":memory:". */
    snprintf(plain, size + 2, "%s%s", path[0] == '/' ? "" : "./", path);
    int flags =
        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (kind == EXISTING ? 0 : SQLITE_OPEN_CREATE);
    int code = sqlite3_open_v2(plain, &store->db, flags, NULL);
    /* SQLite tries reading last, so its errno does not say why creating failed. */
    if (code == SQLITE_CANTOPEN && flags & SQLITE_OPEN_CREATE &&
        sqlite3_system_errno(store->db) == ENOENT) {
        return FAIL(err, MSSP_ERR_STORE,
                    "%s: cannot create the store: its folder is missing or read-only", path);
    }
    if (code != SQLITE_OK) {
        return sql_failure(store, code, err);
    }
    sqlite3_busy_handler(store->db, wait_for_lock, store);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_DQS_DML, 0,
                      NULL); /* a mistyped "column" is no text */
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_FKEY, 1, NULL);
    TRY(check_header(store, err));
    code = kind == SCRATCH ? sqlite3_exec(store->db, "PRAGMA synchronous = OFF", NULL, NULL, NULL)
                           : SQLITE_OK;
    TRY(code == SQLITE_OK ? MSSP_OK : sql_failure(store, code, err));
    return sql_end(store, schema_establish(store, flags & SQLITE_OPEN_CREATE, err), err);
}

static mssp_status open_store(const char *path, store_kind_t kind, mssp_store_waiting *on_wait,
                              void *context, mssp_store **out, mssp_error *err) {
    *out = NULL;
    if (!path || !path[0]) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the store needs a file name");
    }
    mssp_store *store = calloc(1, sizeof *store);
    if (!store) {
        return FAIL_MEMORY(err);
    }
    store->on_wait = on_wait;
    store->wait_context = context;
    mssp_status status = open_file(store, path, kind, err);
    if (status == MSSP_OK) {
        *out = store;
    } else {
        mssp_store_free(store);
    }
    return status;
}

mssp_status mssp_store_open_watched(const char *path, bool must_exist, mssp_store_waiting *on_wait,
                                    void *context, mssp_store **out, mssp_error *err) {
    return open_store(path, must_exist ? EXISTING : DURABLE, on_wait, context, out, err);
}

mssp_status mssp_store_open_scratch(const char *path, mssp_store **out, mssp_error *err) {
    return open_store(path, SCRATCH, NULL, NULL, out, err);
}

mssp_status mssp_store_open(const char *path, mssp_store **out, mssp_error *err) {
    return mssp_store_open_watched(path, false, NULL, NULL, out, err);
}

mssp_status mssp_store_open_existing(const char *path, mssp_store **out, mssp_error *err) {
    return mssp_store_open_watched(path, true, NULL, NULL, out, err);
}

const char *mssp_store_path(const mssp_store *store) {
    return store->path;
}

void mssp_store_free(mssp_store *store) {
    if (!store) {
        return;
    }
    for (size_t i = 0; i < store->statements.count; i++) {
        sqlite3_finalize(store->statements.at[i]);
    }
    sqlite3_close(store->db);
    pool_release(&store->scratch);
    pool_release(&store->memory);
    free(store);
}
