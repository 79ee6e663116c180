#include "database/sql.h"

#include <string.h>

mssp_status sql_failure(mssp_store *store, int code, mssp_error *err) {
    const char *reason = sqlite3_errmsg(store->db);
    switch (code) {
    case SQLITE_NOMEM:
        return FAIL_MEMORY(err);
    case SQLITE_NOTADB:
    case SQLITE_CORRUPT:
    case SQLITE_ERROR: /* the statements are fixed, so a table or column has gone */
        return FAIL_DAMAGED(store, err, reason);
    case SQLITE_BUSY:
        return FAIL(err, MSSP_ERR_STORE, "%s: another process keeps the store locked", store->path);
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
        if (sqlite3_system_errno(store->db) != 0) {
            reason = strerror(sqlite3_system_errno(store->db));
        }
        break;
    default:
        break;
    }
    return FAIL(err, MSSP_ERR_STORE, "%s: cannot use the store: %s", store->path, reason);
}

static int prepare(mssp_store *store, const char *sql, sqlite3_stmt **out) {
    for (size_t i = 0; i < store->statements.count; i++) {
        *out = store->statements.at[i];
        if (strcmp(sqlite3_sql(*out), sql) == 0) {
            sqlite3_reset(*out);
            return SQLITE_OK;
        }
    }
    int code = sqlite3_prepare_v2(store->db, sql, -1, out, NULL);
    if (code == SQLITE_OK && !VECTOR_PUSH(&store->memory, store->statements, *out)) {
        sqlite3_finalize(*out);
        return SQLITE_NOMEM;
    }
    return code;
}

static int bind_value(sqlite3_stmt *statement, int index, const sql_value *value) {
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, index, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, index, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, index, value->bytes, -1, SQLITE_STATIC);
    default:
        return sqlite3_bind_blob64(statement, index, value->bytes, value->size, SQLITE_STATIC);
    }
}

static mssp_status step(mssp_store *store, sqlite3_stmt *statement, int code, sqlite3_stmt **row,
                        mssp_error *err) {
    code = code == SQLITE_OK ? sqlite3_step(statement) : code;
    *row = code == SQLITE_ROW ? statement : NULL;
    return code == SQLITE_ROW || code == SQLITE_DONE ? MSSP_OK : sql_failure(store, code, err);
}

mssp_status sql_row(mssp_store *store, const char *sql, const sql_value *values, sqlite3_stmt **row,
                    mssp_error *err) {
    sqlite3_stmt *statement = NULL;
    int code = prepare(store, sql, &statement);
    for (int i = 0; code == SQLITE_OK && values && values[i].type; i++) {
        code = bind_value(statement, i + 1, &values[i]);
    }
    return step(store, statement, code, row, err);
}

mssp_status sql_next_row(mssp_store *store, sqlite3_stmt **row, mssp_error *err) {
    return step(store, *row, SQLITE_OK, row, err);
}

mssp_status sql_run_with_row(mssp_store *store, const char *sql, sqlite3_stmt *row,
                             mssp_error *err) {
    sqlite3_stmt *statement = NULL;
    int code = prepare(store, sql, &statement);
    for (int i = 0; code == SQLITE_OK && i < sqlite3_column_count(row); i++) {
        code = sqlite3_bind_value(statement, i + 1, sqlite3_column_value(row, i));
    }
    return step(store, statement, code, &statement, err);
}

mssp_status sql_integer(mssp_store *store, const char *sql, const sql_value *values, int64_t *out,
                        mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(store, sql, values, &row, err));
    *out = row ? sqlite3_column_int64(row, 0) : 0;
    sqlite3_reset(row);
    return MSSP_OK;
}

mssp_status sql_text(mssp_store *store, sqlite3_stmt *row, int column, const char **out,
                     mssp_error *err) {
    *out = NULL;
    if (sqlite3_column_type(row, column) == SQLITE_NULL) {
        return MSSP_OK;
    }
    const char *text = (const char *)sqlite3_column_text(row, column);
    *out = text ? pool_copy(&store->scratch, text, strlen(text) + 1, 1) : NULL;
    return *out ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status sql_run(mssp_store *store, const char *sql, const sql_value *values, mssp_error *err) {
    sqlite3_stmt *row;
    return sql_row(store, sql, values, &row, err);
}

mssp_status sql_script(mssp_store *store, const char *sql, mssp_error *err) {
    int code = sqlite3_exec(store->db, sql, NULL, NULL, NULL);
    return code == SQLITE_OK ? MSSP_OK : sql_failure(store, code, err);
}

void sql_release_rows(mssp_store *store) {
    for (size_t i = 0; i < store->statements.count; i++) {
        sqlite3_reset(store->statements.at[i]);
    }
}

mssp_status sql_end_transaction(mssp_store *store, mssp_status status, mssp_error *err) {
    sql_release_rows(store);
    if (status == MSSP_OK && !sqlite3_get_autocommit(store->db)) {
        status = sql_script(store, "COMMIT", err);
    }
    if (!sqlite3_get_autocommit(store->db)) {
        sql_script(store, "ROLLBACK", NULL);
    }
    return status;
}
