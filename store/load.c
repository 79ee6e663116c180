/* Finding instances and models by name or hash, and rebuilding them. */
#include "encoding/objects.h"
#include "instances.h"

/* A name goes before a hash. */
#define MATCHES                                                                                    \
    " FROM sources JOIN instances ON hash = instance WHERE CASE"                                   \
    " WHEN EXISTS (SELECT 1 FROM sources WHERE name = ?1) THEN name = ?1"                          \
    " ELSE " SQL_ABBREVIATES("hash") " OR " SQL_ABBREVIATES("model") " END"

static mssp_status refuse_ambiguity(mssp_store *store, const char *reference, const char *kind,
                                    int64_t count, mssp_error *err) {
    sqlite3_stmt *row;
    const char *choices;
    TRY(sql_row(store,
                "SELECT group_concat(choice, ', ') FROM (SELECT DISTINCT"
                " printf('%.12s (%d agents%.40s%s%s%s)', hash, agents, ', reward ' || reward,"
                " ', ' || question || ' ' || question_number,"
                " ', avoiding ' || nullif(avoided, 0), ', arrivals ' || nullif(arrivals, 1))"
                " AS choice" MATCHES " ORDER BY agents, hash LIMIT 12)",
                SQL_VALUES(SQL_TEXT(reference)), &row, err));
    TRY(sql_text(store, row, 0, &choices, err));
    return FAIL(err, MSSP_ERR_INPUT,
                "%s: '%s' fits %lld %s; give more digits, or a hash such as %s", store->path,
                reference, (long long)count, kind, choices ? choices : "");
}

/* The newest source that fits, if all that fit share their instance, or else just their model. */
static mssp_status find_source(mssp_store *store, const char *reference, bool by_model,
                               const char **key, mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(
        store,
        "SELECT count(DISTINCT hash), count(DISTINCT model), key, max(sources.rowid)" MATCHES,
        SQL_VALUES(SQL_TEXT(reference)), &row, err));
    int64_t count = sqlite3_column_int64(row, by_model);
    if (count == 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "%s: no instance is called '%s', or has a hash that begins so (give six digits "
                    "or more)",
                    store->path, reference);
    }
    return count > 1
               ? refuse_ambiguity(store, reference, by_model ? "models" : "instances", count, err)
               : sql_text(store, row, 2, key, err);
}

mssp_status source_load(mssp_store *store, const char *key, mssp_model **model,
                        mssp_instance **instance, mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(store,
                "SELECT hash, model, annotations, rewards, reward_number"
                " FROM sources JOIN instances ON hash = instance WHERE key = ?",
                SQL_VALUES(SQL_TEXT(key)), &row, err));
    if (!row) {
        return FAIL_DAMAGED(store, err, "a source or its instance is missing");
    }
    const char *hash;
    model_hashes parts;
    const char **texts[] = {&hash, &parts.transitions, &parts.annotations, &parts.rewards};
    int column = 0;
    for (; column < (int)(sizeof texts / sizeof *texts); column++) {
        TRY(sql_text(store, row, column, texts[column], err));
    }
    uint32_t reward_number = (uint32_t)sqlite3_column_int64(row, column);
    TRY(decode_model(store, &parts, model, err));
    return instance ? decode_instance(store, hash, *model, reward_number, instance, err) : MSSP_OK;
}

static mssp_status read_named(mssp_store *store, const char *reference, mssp_model **model,
                              mssp_instance **instance, mssp_error *err) {
    const char *key;
    TRY(find_source(store, reference, !instance, &key, err));
    return source_load(store, key, model, instance, err);
}

mssp_status read_named_model(mssp_store *store, const char *reference, mssp_model **out,
                             mssp_error *err) {
    return read_named(store, reference, out, NULL, err);
}

static mssp_status load(mssp_store *store, const char *reference, mssp_model **model,
                        mssp_instance **instance, mssp_error *err) {
    mssp_status status = sql_begin_read(store, err);
    if (status == MSSP_OK) {
        status = read_named(store, reference, model, instance, err);
    }
    return sql_end(store, status, err);
}

mssp_status mssp_store_load_instance(mssp_store *store, const char *reference, mssp_instance **out,
                                     mssp_error *err) {
    mssp_model *model = NULL;
    *out = NULL;
    mssp_status status = load(store, reference, &model, out, err);
    mssp_model_free(model);
    if (status != MSSP_OK) {
        mssp_instance_free(*out);
        *out = NULL;
    }
    return status;
}

mssp_status mssp_store_load_model(mssp_store *store, const char *reference, mssp_model **out,
                                  mssp_error *err) {
    *out = NULL;
    mssp_status status = load(store, reference, out, NULL, err);
    if (status != MSSP_OK) {
        mssp_model_free(*out);
        *out = NULL;
    }
    return status;
}
