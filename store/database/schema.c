#include "database/schema.h"

#include <stdio.h>

#include "database/formats.h"

/* Format 0 is a database with nothing in it. */
static mssp_status read_format(mssp_store *store, int64_t *format, mssp_error *err) {
    int64_t application = 0;
    int64_t objects = 0;
    TRY(sql_integer(store, "PRAGMA application_id", NULL, &application, err));
    TRY(sql_integer(store, "PRAGMA user_version", NULL, format, err));
    bool ours = application == SCHEMA_APPLICATION_ID;
    if (ours && *format > CURRENT_FORMAT) {
        return FAIL(err, MSSP_ERR_STORE,
                    "%s: a newer mssp wrote this store (format %lld); mssp %s reads format %d",
                    store->path, (long long)*format, mssp_version(), CURRENT_FORMAT);
    }
    TRY(sql_integer(store, "SELECT count(*) FROM sqlite_master", NULL, &objects, err));
    if (ours) {
        return *format > 0 ? MSSP_OK : FAIL_DAMAGED(store, err, "it has no format number");
    }
    return application == 0 && *format == 0 && objects == 0 ? MSSP_OK : FAIL_FOREIGN(store, err);
}

static mssp_status migrate(mssp_store *store, mssp_error *err) {
    int64_t format = 0;
    TRY(sql_script(store, "BEGIN IMMEDIATE", err));
    /* Another process may have done the work while this one waited for the lock. */
    TRY(read_format(store, &format, err));
    TRY(formats_drop_overlay(store, err));
    if (format == CURRENT_FORMAT) {
        return MSSP_OK;
    }
    TRY(formats_migrate(store, format, err));
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             SCHEMA_APPLICATION_ID, CURRENT_FORMAT);
    return sql_script(store, stamp, err);
}

/* A failure rolls back the dropping of the overlay too. */
mssp_status schema_prepare_to_write(mssp_store *store, mssp_error *err) {
    if (store->format != CURRENT_FORMAT) {
        sql_release_rows(store);
        TRY(sql_end_transaction(store, migrate(store, err), err));
        store->format = CURRENT_FORMAT;
    }
    return MSSP_OK;
}

static mssp_status adapt_to_file(mssp_store *store, int64_t *format, mssp_error *err) {
    TRY(sql_script(store, "BEGIN", err));
    TRY(read_format(store, format, err));
    TRY(store->format > 0 ? formats_drop_overlay(store, err) : MSSP_OK);
    bool is_older = *format > 0 && *format < CURRENT_FORMAT;
    return is_older ? formats_add_overlay(store, *format, err) : MSSP_OK;
}

static mssp_status learn_format(mssp_store *store, mssp_error *err) {
    int64_t format = 0;
    TRY(sql_end_transaction(store, adapt_to_file(store, &format, err), err));
    store->format = format;
    return MSSP_OK;
}

mssp_status schema_prepare_to_read(mssp_store *store, mssp_error *err) {
    while (store->format != CURRENT_FORMAT) {
        sqlite3_stmt *row;
        TRY(sql_row(store, "PRAGMA main.user_version", NULL, &row, err));
        if (sqlite3_column_int64(row, 0) == store->format) {
            break; /* the open row holds a read lock, which keeps a migration waiting */
        }
        sql_release_rows(store);
        TRY(learn_format(store, err));
    }
    return MSSP_OK;
}

mssp_status schema_establish(mssp_store *store, bool may_create, mssp_error *err) {
    TRY(learn_format(store, err));
    if (store->format > 0) {
        return MSSP_OK;
    }
    return may_create ? schema_prepare_to_write(store, err)
                      : FAIL(err, MSSP_ERR_STORE, "%s: expected a store, but the file is empty",
                             store->path);
}
