#include "builds.h"

#include <string.h>

#include "encoding/objects.h"

/* What this leaves in *out is the caller's to free, even after a failure. */
static mssp_status read_build(mssp_store *store, const char *key, mssp_model **out,
                              mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(store, "SELECT model, annotations, rewards, origin FROM builds WHERE key = ?",
                SQL_VALUES(SQL_TEXT(key)), &row, err));
    if (!row) {
        return MSSP_OK;
    }
    model_origin origin = {.key = key};
    const char *hash;
    const char **texts[] = {&origin.parts.transitions, &origin.parts.annotations,
                            &origin.parts.rewards, &hash};
    for (int column = 0; column < (int)(sizeof texts / sizeof *texts); column++) {
        TRY(sql_text(store, row, column, texts[column], err));
    }
    TRY(decode_model(store, &origin.parts, out, err));
    return decode_origin(store, hash, &origin, *out, err);
}

mssp_status build_check(mssp_store *store, const char *key, mssp_error *err) {
    mssp_model *model = NULL;
    mssp_status status = read_build(store, key, &model, err);
    mssp_model_free(model);
    return status;
}

mssp_status mssp_store_find_build(mssp_store *store, const char *key, mssp_model **out,
                                  mssp_error *err) {
    *out = NULL;
    mssp_status status = sql_begin_read(store, err);
    status = sql_end(store, status == MSSP_OK ? read_build(store, key, out, err) : status, err);
    if (status != MSSP_OK) {
        mssp_model_free(*out);
        *out = NULL;
    }
    return status;
}

static mssp_status write_build(mssp_store *store, const char *name, const model_origin *origin,
                               const char *hash, mssp_error *err) {
    const model_hashes *parts = &origin->parts;
    const mssp_built_with *built = mssp_model_built_with(origin->model);
    TRY(sql_run(store,
                "INSERT INTO builds (key, name, constants, checker, exact, model, annotations,"
                " rewards, origin) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                SQL_VALUES(SQL_TEXT(origin->key), SQL_TEXT(name), SQL_TEXT(built->constants),
                           SQL_TEXT(built->checker), SQL_INTEGER(built->exact),
                           SQL_TEXT(parts->transitions), SQL_TEXT(parts->annotations),
                           SQL_TEXT(parts->rewards), SQL_TEXT(hash)),
                err));
    if (sqlite3_changes(store->db) == 0) {
        return MSSP_OK;
    }
    TRY(stream_put(store, &model_stream, origin->model, parts->transitions, err));
    TRY(stream_put(store, &annotations_stream, origin->model, parts->annotations, err));
    TRY(parts->rewards ? stream_put(store, &rewards_stream, origin->model, parts->rewards, err)
                       : MSSP_OK);
    return stream_put(store, &origin_stream, origin, hash, err);
}

static mssp_status put_build(mssp_store *store, const char *key, const char *name,
                             const mssp_model *model, mssp_error *err) {
    if (!mssp_model_built_with(model)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the model was not built by a checker");
    }
    if (strlen(key) != MSSP_HASH_SIZE - 1) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the key of a build is a hash, not '%.80s'", key);
    }
    char annotations[MSSP_HASH_SIZE], rewards[MSSP_HASH_SIZE], hash[MSSP_HASH_SIZE];
    bool has_rewards = mssp_model_rewards(model) > 0;
    model_origin origin = {
        key, {mssp_model_hash(model), annotations, has_rewards ? rewards : NULL}, model};
    TRY(stream_hash(store, &annotations_stream, model, annotations, err));
    TRY(has_rewards ? stream_hash(store, &rewards_stream, model, rewards, err) : MSSP_OK);
    TRY(stream_hash(store, &origin_stream, &origin, hash, err));
    TRY(sql_begin_write(store, err));
    return write_build(store, name, &origin, hash, err);
}

mssp_status mssp_store_put_build(mssp_store *store, const char *key, const char *name,
                                 const mssp_model *model, mssp_error *err) {
    return sql_end(store, put_build(store, key, name, model, err), err);
}
