#include <math.h>
#include <mssp/services.h>
#include <stdlib.h>
#include <string.h>

#include "database/formats.h"
#include "encoding/objects.h"
#include "instances.h"
#include "model/averages.h"
#include "objective/objective.h"
#include "runs.h"

/* The columns that run_read() selects. */
enum {
    STATUS,
    EXACT,
    NOTE,
    STRATEGY,
    CHECKSUM,
    CHANCE,
    BASELINE_CHANCE,
    VALUE_AT_RISK,
    HAS_METHOD,
    METHOD,
    SCOPE,
    FIRST_FIGURE
};

static mssp_status read_outcome(mssp_store *store, sqlite3_stmt *row, mssp_outcome *out,
                                mssp_error *err) {
    const char *name;
    TRY(sql_text(store, row, STATUS, &name, err));
    for (*out = MSSP_OPTIMAL; name && *out <= MSSP_INFINITE; ++*out) {
        if (strcmp(name, mssp_outcome_name(*out)) == 0) {
            return MSSP_OK;
        }
    }
    return FAIL_DAMAGED(store, err, "a result has an unknown status");
}

static mssp_status read_method(mssp_store *store, sqlite3_stmt *row, mssp_result *result,
                               mssp_error *err) {
    const char *method, *scope;
    TRY(sql_text(store, row, METHOD, &method, err));
    TRY(sql_text(store, row, SCOPE, &scope, err));
    for (size_t i = 0; method && mssp_service_at(i); i++) {
        result->method = strcmp(method, mssp_service_at(i)->name) == 0 ? mssp_service_at(i)->name
                                                                       : result->method;
    }
    for (result->scope = MSSP_SCOPE_ALL;
         result->method && scope && result->scope <= MSSP_SCOPE_MEMORYLESS; result->scope++) {
        if (strcmp(scope, mssp_scope_name(result->scope)) == 0) {
            return MSSP_OK;
        }
    }
    return FAIL_DAMAGED(store, err, "a result has an unknown method or scope");
}

static double read_optional(sqlite3_stmt *row, int column) {
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN
                                                           : sqlite3_column_double(row, column);
}

static mssp_status read_figures(mssp_store *store, sqlite3_stmt *row, mssp_result *result,
                                mssp_error *err) {
    double *figures[] = {
        &result->value,    &result->value_lower, &result->lower_bound, &result->coordinated_bound,
        &result->baseline, &result->seconds,     &result->work,        &result->rounding};
    for (int i = 0; i < (int)(sizeof figures / sizeof *figures); i++) {
        if (sqlite3_column_type(row, FIRST_FIGURE + i) != SQLITE_FLOAT) {
            return FAIL_DAMAGED(store, err, "a figure of a result is not a number");
        }
        *figures[i] = sqlite3_column_double(row, FIRST_FIGURE + i);
    }
    result->chance = read_optional(row, CHANCE);
    result->baseline_chance = read_optional(row, BASELINE_CHANCE);
    result->value_at_risk = read_optional(row, VALUE_AT_RISK);
    return MSSP_OK;
}

static mssp_status read_owned_text(mssp_store *store, sqlite3_stmt *row, int column, char **out,
                                   mssp_error *err) {
    const char *text;
    TRY(sql_text(store, row, column, &text, err));
    *out = text ? strdup(text) : NULL;
    return text && !*out ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status run_read(mssp_store *store, const char *key, const mssp_instance *instance,
                     mssp_result **out, mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(
        store,
        "SELECT status, exact, note, strategy, checksum, chance, baseline_chance, value_at_risk,"
        " method IS NOT NULL, " SQL_METHOD ", " SQL_SCOPE ", value, value_lower,"
        " lower_bound, coordinated_bound, baseline, seconds, work, rounding"
        " FROM runs LEFT JOIN sources ON sources.key = source WHERE runs.key = ?",
        SQL_VALUES(SQL_TEXT(key)), &row, err));
    if (!row) {
        return MSSP_OK;
    }
    mssp_result *result = *out = calloc(1, sizeof *result);
    if (!result) {
        return FAIL_MEMORY(err);
    }
    const char *strategy, *stored;
    TRY(read_outcome(store, row, &result->outcome, err));
    TRY(read_method(store, row, result, err));
    TRY(read_figures(store, row, result, err));
    TRY(read_owned_text(store, row, EXACT, &result->exact, err));
    TRY(read_owned_text(store, row, NOTE, &result->note, err));
    TRY(sql_text(store, row, STRATEGY, &strategy, err));
    TRY(sql_text(store, row, CHECKSUM, &stored, err));
    char checksum[MSSP_HASH_SIZE];
    mssp_result as_stored = *result;
    as_stored.method = sqlite3_column_int(row, HAS_METHOD) ? result->method : NULL;
    run_checksum(key, instance, &as_stored, strategy ? strategy : "", checksum);
    if (!stored || strcmp(stored, checksum) != 0) {
        return FAIL_DAMAGED(store, err, "a result does not match its checksum");
    }
    memcpy(store->last_run, key, strnlen(key, MSSP_HASH_SIZE - 1));
    return decode_strategy(store, strategy, instance, &result->strategy, err);
}

static mssp_status find_result(mssp_store *store, const mssp_instance *instance,
                               const mssp_options *options, mssp_result **out, mssp_error *err) {
    if (needs_spread_of_durations(instance) && check_averages(instance, false, NULL) != MSSP_OK) {
        return MSSP_OK; /* a result under the same hash took the means for the true durations */
    }
    run_identity run;
    TRY(run_identify(store, instance, options, &run, err));
    TRY(sql_begin_read(store, err));
    return run_read(store, run.key, instance, out, err);
}

static mssp_status keep_if_whole(mssp_status status, mssp_result **result) {
    if (status != MSSP_OK) {
        mssp_result_free(*result);
        *result = NULL;
    }
    return status;
}

mssp_status mssp_store_find_result(mssp_store *store, const mssp_instance *instance,
                                   const mssp_options *options, mssp_result **out,
                                   mssp_error *err) {
    *out = NULL;
    return keep_if_whole(sql_end(store, find_result(store, instance, options, out, err), err), out);
}

static mssp_status load_result(mssp_store *store, const char *run, mssp_model **model,
                               mssp_instance **instance, mssp_result **out, mssp_error *err) {
    sqlite3_stmt *row;
    const char *source, *key;
    TRY(sql_begin_read(store, err));
    TRY(sql_row(store, "SELECT source, key, count(*) FROM runs WHERE " SQL_ABBREVIATES("key"),
                SQL_VALUES(SQL_TEXT(run)), &row, err));
    int64_t count = sqlite3_column_int64(row, 2);
    if (count != 1) {
        return FAIL(err, MSSP_ERR_INPUT, "%s: %s '%s'", store->path,
                    count == 0 ? "there is no run" : "several runs begin with", run);
    }
    TRY(sql_text(store, row, 0, &source, err));
    TRY(sql_text(store, row, 1, &key, err));
    TRY(source_load(store, source, model, instance, err));
    return run_read(store, key, *instance, out, err);
}

mssp_status mssp_store_load_result(mssp_store *store, const char *run, mssp_instance **instance,
                                   mssp_result **out, mssp_error *err) {
    mssp_model *model = NULL;
    *instance = NULL;
    *out = NULL;
    mssp_status status = sql_end(store, load_result(store, run, &model, instance, out, err), err);
    mssp_model_free(model);
    if (status != MSSP_OK) {
        mssp_instance_free(*instance);
        *instance = NULL;
    }
    return keep_if_whole(status, out);
}

const char *mssp_store_last_run(const mssp_store *store) {
    return store->last_run;
}
