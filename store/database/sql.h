/* Statements and transactions on a store's connection. Values reach SQL only as parameters. */
#ifndef MSSP_DATABASE_SQL_H
#define MSSP_DATABASE_SQL_H

#include <mssp/store.h>
#include <sqlite3.h>

#include "support/error.h"
#include "support/pool.h"

struct mssp_store {
    sqlite3 *db;
    const char *path;
    int64_t format;                    /* of the file, when it was last looked at */
    VECTOR(sqlite3_stmt *) statements; /* each is prepared once */
    char last_run[MSSP_HASH_SIZE];
    int model_tables;            /* how many of them SQLite has been told of */
    mssp_store_waiting *on_wait; /* may be NULL */
    void *wait_context;
    int waited_milliseconds; /* for the present lock */
    pool_t memory;
    pool_t scratch; /* released by sql_end() */
};

typedef struct {
    int type; /* 0 ends a list */
    int64_t integer;
    double real;
    const void *bytes; /* borrowed until the statement's last row has been read */
    size_t size;
} sql_value;

#define SQL_INTEGER(value)                                                                         \
    { .type = SQLITE_INTEGER, .integer = (int64_t)(value) }
/* SQLite takes NAN for NULL. */
#define SQL_REAL(value)                                                                            \
    { .type = SQLITE_FLOAT, .real = (value) }
#define SQL_TEXT(text)                                                                             \
    { .type = SQLITE_TEXT, .bytes = (text) }
#define SQL_BLOB(data, count)                                                                      \
    { .type = SQLITE_BLOB, .bytes = (data), .size = (count) }
#define SQL_VALUES(...) ((const sql_value[]){__VA_ARGS__, {0}})

/* Whether ?1 is the start of a hash, and long enough not to be so by accident. Every hexadecimal
 * digit sorts before 'g'. */
#define SQL_ABBREVIATES(hash)                                                                      \
    "length(?1) >= 6 AND " hash " >= lower(?1) AND " hash " < lower(?1) || 'g'"

/* Sets *row to the statement's first row, or to NULL if it has none. The row lasts until the same
 * statement runs again or sql_end() is called. `values` may be NULL. */
mssp_status sql_row(mssp_store *store, const char *sql, const sql_value *values, sqlite3_stmt **row,
                    mssp_error *err);
/* Moves *row on to the next, or to NULL. */
mssp_status sql_next_row(mssp_store *store, sqlite3_stmt **row, mssp_error *err);
/* The first column of the first row, or 0 if there is no row. */
mssp_status sql_integer(mssp_store *store, const char *sql, const sql_value *values, int64_t *out,
                        mssp_error *err);
/* Copies a column into the scratch pool. SQL's NULL gives NULL. */
mssp_status sql_text(mssp_store *store, sqlite3_stmt *row, int column, const char **out,
                     mssp_error *err);
mssp_status sql_run(mssp_store *store, const char *sql, const sql_value *values, mssp_error *err);
/* Its values are the columns of a row, which may be another store's. */
mssp_status sql_run_with_row(mssp_store *store, const char *sql, sqlite3_stmt *row,
                             mssp_error *err);
/* Runs several statements that take no values. */
mssp_status sql_script(mssp_store *store, const char *sql, mssp_error *err);

void sql_release_rows(mssp_store *store);
/* As sql_end(), but the scratch memory stays. */
mssp_status sql_end_transaction(mssp_store *store, mssp_status status, mssp_error *err);

mssp_status sql_begin_read(mssp_store *store, mssp_error *err);
mssp_status sql_begin_write(mssp_store *store, mssp_error *err);
/* Releases all rows and the scratch memory. */
void sql_release(mssp_store *store);
/* Ends a piece of work whose result was `status`: commits its transaction or rolls it back, if it
 * began one, and releases its rows and scratch memory. Returns the status of the whole. */
mssp_status sql_end(mssp_store *store, mssp_status status, mssp_error *err);

/* Explains an SQLite result code in terms of the store's file. */
mssp_status sql_failure(mssp_store *store, int code, mssp_error *err);

#define FAIL_DAMAGED(store, err, why)                                                              \
    FAIL(err, MSSP_ERR_STORE, "%s: the store is damaged: %s", (store)->path, why)
#define FAIL_FOREIGN(store, err)                                                                   \
    FAIL(err, MSSP_ERR_STORE, "%s: this file is not an mssp store", (store)->path)

#endif
