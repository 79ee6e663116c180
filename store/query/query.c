#include <mssp/query.h>
#include <string.h>

#include "database/schema.h"
#include "query/model_tables.h"

typedef struct {
    mssp_store *store;
    const mssp_query *query;
    pool_t memory;
    size_t next_unnamed;
    bool is_stopped;
} query_run;

/* Unlike in the store's own statements, an error here is the caller's. */
static mssp_status explain(mssp_store *store, int code, mssp_error *err) {
    bool is_callers = code == SQLITE_ERROR || code == SQLITE_CONSTRAINT || code == SQLITE_TOOBIG ||
                      code == SQLITE_MISMATCH || code == SQLITE_RANGE;
    return is_callers ? FAIL(err, MSSP_ERR_INPUT, "SQL: %s", sqlite3_errmsg(store->db))
                      : sql_failure(store, code, err);
}

static const mssp_sql_value *next_parameter(query_run *run, const char *name) {
    const mssp_query *query = run->query;
    for (size_t i = name ? 0 : run->next_unnamed; i < query->parameter_count; i++) {
        const char *own = query->parameters[i].name;
        if (name ? own && strcmp(own, name) == 0 : !own) {
            run->next_unnamed = name ? run->next_unnamed : i + 1;
            return &query->parameters[i];
        }
    }
    return NULL;
}

static int bind_value(sqlite3_stmt *statement, int index, const mssp_sql_value *value) {
    const char *bytes = value->bytes ? value->bytes : "";
    switch (value->type) {
    case MSSP_SQL_INTEGER:
        return sqlite3_bind_int64(statement, index, value->integer);
    case MSSP_SQL_REAL:
        return sqlite3_bind_double(statement, index, value->real);
    case MSSP_SQL_TEXT:
        return sqlite3_bind_text64(statement, index, bytes, value->length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    case MSSP_SQL_BLOB:
        return sqlite3_bind_blob64(statement, index, bytes, value->length, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, index);
    }
}

static mssp_status bind_parameters(query_run *run, sqlite3_stmt *statement, mssp_error *err) {
    for (int index = 1; index <= sqlite3_bind_parameter_count(statement); index++) {
        const char *name = sqlite3_bind_parameter_name(statement, index);
        const mssp_sql_value *value = next_parameter(run, name && *name != '?' ? name + 1 : NULL);
        if (!value) {
            return FAIL(err, MSSP_ERR_INPUT, "SQL: no value was given for the parameter %s",
                        name ? name : "?");
        }
        int code = bind_value(statement, index, value);
        if (code != SQLITE_OK) {
            return explain(run->store, code, err);
        }
    }
    return MSSP_OK;
}

/* False if memory ran out. */
static bool read_column(sqlite3_stmt *row, int column, bool is_heading, mssp_sql_value *out) {
    *out = (mssp_sql_value){.name = sqlite3_column_name(row, column)};
    switch (is_heading ? SQLITE_NULL : sqlite3_column_type(row, column)) {
    case SQLITE_INTEGER:
        out->type = MSSP_SQL_INTEGER;
        out->integer = sqlite3_column_int64(row, column);
        break;
    case SQLITE_FLOAT:
        out->type = MSSP_SQL_REAL;
        out->real = sqlite3_column_double(row, column);
        break;
    case SQLITE_TEXT:
        out->type = MSSP_SQL_TEXT;
        out->bytes = (const char *)sqlite3_column_text(row, column);
        out->length = (size_t)sqlite3_column_bytes(row, column);
        return out->name && out->bytes;
    case SQLITE_BLOB:
        out->type = MSSP_SQL_BLOB;
        out->bytes = sqlite3_column_blob(row, column);
        out->length = (size_t)sqlite3_column_bytes(row, column);
        return out->name && (out->bytes || out->length == 0);
    default:
        break;
    }
    return out->name != NULL;
}

static mssp_status visit(query_run *run, sqlite3_stmt *row, bool is_heading, mssp_error *err) {
    int count = sqlite3_column_count(row);
    if (!run->query->visit || count == 0 || run->is_stopped) {
        return MSSP_OK;
    }
    mssp_sql_value *values = POOL_NEW(&run->memory, mssp_sql_value, count);
    for (int column = 0; column < count; column++) {
        if (!values || !read_column(row, column, is_heading, &values[column])) {
            return FAIL_MEMORY(err);
        }
    }
    run->is_stopped = run->query->visit(run->query->context, is_heading, values, (size_t)count);
    pool_drop(&run->memory, values);
    return MSSP_OK;
}

static mssp_status refuse_surplus(query_run *run, mssp_error *err) {
    return next_parameter(run, NULL)
               ? FAIL(err, MSSP_ERR_INPUT, "SQL: there are more values than parameters")
               : MSSP_OK;
}

static mssp_status run_statement(query_run *run, sqlite3_stmt *statement, const char *rest,
                                 mssp_error *err) {
    if (!run->query->may_write && !sqlite3_stmt_readonly(statement)) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "SQL: this statement would change the store, and the query may only read");
    }
    TRY(bind_parameters(run, statement, err));
    /* Values left over often mean forgotten quotes, so the statement should not take effect. */
    TRY(strchr(rest, '?') ? MSSP_OK : refuse_surplus(run, err));
    int code = sqlite3_step(statement);
    TRY(code == SQLITE_ROW || code == SQLITE_DONE ? visit(run, statement, true, err) : MSSP_OK);
    for (; code == SQLITE_ROW && !run->is_stopped; code = sqlite3_step(statement)) {
        TRY(visit(run, statement, false, err));
    }
    return code == SQLITE_DONE || run->is_stopped ? MSSP_OK : explain(run->store, code, err);
}

static mssp_status run_statements(query_run *run, mssp_error *err) {
    sqlite3 *db = run->store->db;
    bool may_write = run->query->may_write && !sqlite3_db_readonly(db, "main");
    TRY(may_write ? schema_prepare_to_write(run->store, err)
                  : schema_prepare_to_read(run->store, err));
    TRY(register_model_tables(run->store, err));
    for (const char *rest = run->query->sql; *rest && !run->is_stopped;) {
        sqlite3_stmt *statement = NULL;
        int code = sqlite3_prepare_v2(db, rest, -1, &statement, &rest);
        if (code != SQLITE_OK) {
            return explain(run->store, code, err);
        }
        mssp_status status = statement ? run_statement(run, statement, rest, err) : MSSP_OK;
        sqlite3_finalize(statement);
        TRY(status);
    }
    TRY(run->is_stopped ? MSSP_OK : refuse_surplus(run, err));
    return run->is_stopped || sqlite3_get_autocommit(db)
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "SQL: the transaction has no COMMIT, and was undone");
}

mssp_status mssp_store_query(mssp_store *store, const mssp_query *query, mssp_error *err) {
    query_run run = {.store = store, .query = query};
    mssp_status status = run_statements(&run, err);
    pool_release(&run.memory);
    sql_end(store, MSSP_ERR_INPUT, NULL); /* whatever is still open is not to be committed */
    return status;
}
