#include <stdio.h>
#include <string.h>

#include "builds.h"
#include "instances.h"
#include "runs.h"
#include "upkeep/upkeep.h"

static mssp_status check_file(mssp_store *store, mssp_error *err) {
    sqlite3_stmt *row;
    const char *verdict;
    TRY(sql_row(store, "PRAGMA integrity_check(1)", NULL, &row, err));
    TRY(sql_text(store, row, 0, &verdict, err));
    if (!verdict || strcmp(verdict, "ok") != 0) {
        return FAIL_DAMAGED(store, err, verdict ? verdict : "its integrity check fails");
    }
    TRY(sql_row(store, "PRAGMA foreign_key_check", NULL, &row, err));
    return row ? FAIL_DAMAGED(store, err, "a row refers to one that is missing") : MSSP_OK;
}

/* Replaces `key` with the next that `sql` gives after it, or with "". Stepping from key to key
 * lets the memory of each object go before the next is read. */
static mssp_status next_key(mssp_store *store, const char *sql, const char *within,
                            char key[MSSP_HASH_SIZE], mssp_error *err) {
    sqlite3_stmt *row;
    const char *next = "";
    sql_release(store);
    TRY(sql_row(store, sql, SQL_VALUES(SQL_TEXT(within), SQL_TEXT(key)), &row, err));
    TRY(row ? sql_text(store, row, 0, &next, err) : MSSP_OK);
    if (row && (!next || strlen(next) != MSSP_HASH_SIZE - 1 || strcmp(next, key) <= 0)) {
        return FAIL_DAMAGED(store, err, "a key is not a hash");
    }
    snprintf(key, MSSP_HASH_SIZE, "%s", next);
    return MSSP_OK;
}

static mssp_status check_runs(mssp_store *store, const char *source, const mssp_instance *instance,
                              mssp_error *err) {
    for (char key[MSSP_HASH_SIZE] = "";;) {
        TRY(next_key(store, "SELECT key FROM runs WHERE source = ?1 AND key > ?2 ORDER BY key",
                     source, key, err));
        if (!*key) {
            return MSSP_OK;
        }
        mssp_result *result = NULL;
        mssp_status status = run_read(store, key, instance, &result, err);
        mssp_result_free(result);
        TRY(status);
    }
}

static mssp_status check_source(mssp_store *store, const char *key, mssp_error *err) {
    mssp_model *model = NULL;
    mssp_instance *instance = NULL;
    mssp_status status = source_load(store, key, &model, &instance, err);
    if (status == MSSP_OK) {
        status = check_runs(store, key, instance, err);
    }
    mssp_instance_free(instance);
    mssp_model_free(model);
    return status;
}

mssp_status verify_contents(mssp_store *store, mssp_error *err) {
    TRY(check_file(store, err));
    for (char key[MSSP_HASH_SIZE] = "";;) {
        TRY(next_key(store, "SELECT key FROM sources WHERE key > ?2 ORDER BY key", "", key, err));
        if (!*key) {
            return MSSP_OK;
        }
        TRY(check_source(store, key, err));
    }
}

static mssp_status verify_builds(mssp_store *store, mssp_error *err) {
    for (char key[MSSP_HASH_SIZE] = "";;) {
        TRY(next_key(store, "SELECT key FROM builds WHERE key > ?2 ORDER BY key", "", key, err));
        if (!*key) {
            return MSSP_OK;
        }
        mssp_status status = build_check(store, key, err);
        if (status == MSSP_ERR_STORE) {
            error_prefix(err, "only a cached build is affected, which `mssp store remove --builds` "
                              "drops: ");
        }
        TRY(status);
    }
}

static mssp_status verify(mssp_store *store, mssp_error *err) {
    TRY(sql_begin_read(store, err));
    TRY(verify_contents(store, err));
    return verify_builds(store, err);
}

mssp_status mssp_store_verify(mssp_store *store, mssp_error *err) {
    return sql_end(store, verify(store, err), err);
}
