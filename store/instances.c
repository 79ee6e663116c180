#include "instances.h"

#include <math.h>
#include <mssp/question.h>

#include "encoding/objects.h"

static mssp_status minify_parameters(mssp_store *store, const char *parameters, const char **out,
                                     mssp_error *err) {
    *out = "{}";
    if (!parameters) {
        return MSSP_OK;
    }
    /* Not json_valid(), which also says no when memory runs out. */
    sqlite3_stmt *row;
    mssp_status status =
        sql_row(store, "SELECT json(?)", SQL_VALUES(SQL_TEXT(parameters)), &row, err);
    if (status != MSSP_OK && sqlite3_errcode(store->db) != SQLITE_ERROR) {
        return status;
    }
    TRY(row ? sql_text(store, row, 0, out, err) : MSSP_OK);
    if (!row || **out != '{') {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the parameters must be a JSON object, not '%.80s'",
                    parameters);
    }
    return MSSP_OK;
}

mssp_status source_describe(mssp_store *store, const mssp_instance *instance, const char *name,
                            const char *parameters, instance_source *out, mssp_error *err) {
    *out = (instance_source){.instance = instance, .name = name && name[0] ? name : NULL};
    TRY(minify_parameters(store, parameters, &out->parameters, err));
    const mssp_model *model = mssp_instance_model(instance);
    TRY(stream_hash(store, &annotations_stream, model, out->annotations, err));
    if (mssp_model_rewards(model) > 0) {
        TRY(stream_hash(store, &rewards_stream, model, out->rewards, err));
    }
    uint32_t reward = 0;
    out->reward_number = mssp_instance_reward(instance, &reward) ? reward + 1 : 0;
    digest_t sum;
    digest_start(&sum, "mssp source");
    digest_text(&sum, mssp_instance_hash(instance));
    digest_text(&sum, name ? name : "");
    digest_text(&sum, out->parameters);
    digest_text(&sum, out->annotations);
    if (*out->rewards) { /* so that other sources have the same key in every format */
        digest_text(&sum, out->rewards);
        digest_number(&sum, out->reward_number);
    }
    digest_finish(&sum, out->key);
    return MSSP_OK;
}

static mssp_status has_source(mssp_store *store, const instance_source *source, int64_t *present,
                              mssp_error *err) {
    return sql_integer(store, "SELECT 1 FROM sources WHERE key = ?",
                       SQL_VALUES(SQL_TEXT(source->key)), present, err);
}

static mssp_status put_model(mssp_store *store, const mssp_model *model, mssp_error *err) {
    const char *hash = mssp_model_hash(model);
    TRY(stream_put(store, &model_stream, model, hash, err));
    return sql_run(store, "INSERT INTO models VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
                   SQL_VALUES(SQL_TEXT(hash), SQL_INTEGER(mssp_model_states(model)),
                              SQL_INTEGER(mssp_model_choices(model)),
                              SQL_INTEGER(mssp_model_transitions(model))),
                   err);
}

static mssp_status insert_source(mssp_store *store, const instance_source *source,
                                 mssp_error *err) {
    const mssp_instance *instance = source->instance;
    const mssp_clock *clock = mssp_instance_clock(instance);
    const mssp_question *question = mssp_instance_question(instance);
    return sql_run(
        store,
        "INSERT INTO sources (key, instance, name, parameters, annotations, rewards,"
        " reward, reward_number, tick, resolution, question, question_number, avoided, arrivals)"
        " VALUES (?, ?, ?, ?, ?, nullif(?, ''), ?, nullif(?, 0), ?, nullif(?, 0), ?, ?, ?, ?)",
        SQL_VALUES(
            SQL_TEXT(source->key), SQL_TEXT(mssp_instance_hash(instance)), SQL_TEXT(source->name),
            SQL_TEXT(source->parameters), SQL_TEXT(source->annotations), SQL_TEXT(source->rewards),
            SQL_TEXT(clock ? clock->reward : NULL), SQL_INTEGER(source->reward_number),
            SQL_REAL(mssp_instance_tick(instance)),
            SQL_REAL(mssp_instance_resolution(instance) ? mssp_instance_tick(instance) : 0),
            SQL_TEXT(mssp_question_name(question->kind)),
            SQL_REAL(question->number ? mssp_instance_question_number(instance) : NAN),
            SQL_INTEGER(question->avoided_count), SQL_INTEGER(mssp_instance_arrivals(instance))),
        err);
}

mssp_status source_put(mssp_store *store, const instance_source *source, mssp_error *err) {
    int64_t present = 0;
    TRY(has_source(store, source, &present, err));
    if (present) {
        return MSSP_OK;
    }
    const mssp_model *model = mssp_instance_model(source->instance);
    const char *hash = mssp_instance_hash(source->instance);
    TRY(put_model(store, model, err));
    TRY(stream_put(store, &annotations_stream, model, source->annotations, err));
    if (*source->rewards) {
        TRY(stream_put(store, &rewards_stream, model, source->rewards, err));
    }
    TRY(stream_put(store, &instance_stream, source->instance, hash, err));
    TRY(sql_run(store, "INSERT INTO instances VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                SQL_VALUES(SQL_TEXT(hash), SQL_TEXT(mssp_model_hash(model)),
                           SQL_INTEGER(mssp_instance_agents(source->instance))),
                err));
    return insert_source(store, source, err);
}

static mssp_status put_instance(mssp_store *store, const mssp_instance *instance, const char *name,
                                const char *parameters, mssp_error *err) {
    instance_source source;
    TRY(source_describe(store, instance, name, parameters, &source, err));
    /* Repeating a call takes no write lock, and so works on a read-only file. */
    int64_t present = 0;
    TRY(has_source(store, &source, &present, err));
    if (present) {
        return MSSP_OK;
    }
    TRY(sql_begin_write(store, err));
    return source_put(store, &source, err);
}

mssp_status mssp_store_put_instance(mssp_store *store, const mssp_instance *instance,
                                    const char *name, const char *parameters, mssp_error *err) {
    return sql_end(store, put_instance(store, instance, name, parameters, err), err);
}
