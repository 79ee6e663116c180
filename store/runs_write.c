#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "encoding/objects.h"
#include "instances.h"
#include "runs.h"

enum { HOST_SIZE = 256 };

mssp_status run_identify(mssp_store *store, const mssp_instance *instance,
                         const mssp_options *options, run_identity *run, mssp_error *err) {
    mssp_options *defaults = NULL;
    if (!options) {
        TRY(mssp_options_new(&defaults, err));
        options = defaults;
    }
    const char *solver = mssp_options_solver(options);
    run->solver = pool_copy(&store->scratch, solver, strlen(solver) + 1, 1);
    mssp_options_key(options, run->options);
    mssp_options_free(defaults);
    digest_t sum;
    digest_start(&sum, "mssp run");
    digest_text(&sum, mssp_instance_hash(instance));
    digest_text(&sum, run->options);
    digest_finish(&sum, run->key);
    return run->solver ? MSSP_OK : FAIL_MEMORY(err);
}

/* Host, process and moment tell unfinished runs apart, also across stores. */
static void key_as_unfinished(run_identity *run, const char *host) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    digest_t sum;
    digest_start(&sum, "mssp unfinished run");
    digest_text(&sum, run->key);
    digest_text(&sum, host);
    digest_number(&sum, (uint64_t)getpid());
    digest_number(&sum, (uint64_t)now.tv_sec);
    digest_number(&sum, (uint64_t)now.tv_nsec);
    digest_finish(&sum, run->key);
}

/* SQLite keeps neither the sign of 0 nor the bits of a NAN. */
static void digest_optional(digest_t *sum, double chance) {
    digest_real(sum, isnan(chance) ? -1 : fabs(chance));
}

void run_checksum(const char *key, const mssp_instance *instance, const mssp_result *result,
                  const char *strategy, char checksum[MSSP_HASH_SIZE]) {
    const char *texts[] = {key, mssp_instance_hash(instance), mssp_outcome_name(result->outcome),
                           result->exact ? result->exact : "", strategy};
    double figures[] = {result->value, result->value_lower, result->lower_bound,
                        result->coordinated_bound, result->baseline};
    digest_t sum;
    digest_start(&sum, "mssp figures");
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        digest_text(&sum, texts[i]);
    }
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        digest_real(&sum, figures[i] == 0 ? 0 : figures[i]); /* SQLite drops the sign of 0 */
    }
    if (result->rounding != 0) { /* so that results in format 1 keep their checksums */
        digest_real(&sum, result->rounding);
    }
    if (!isnan(result->chance) || !isnan(result->baseline_chance)) {
        digest_optional(&sum, result->chance);
        digest_optional(&sum, result->baseline_chance);
    }
    if (result->method) { /* which formats 1 and 2 lack */
        digest_text(&sum, result->method);
        digest_text(&sum, mssp_scope_name(result->scope));
        digest_optional(&sum, result->value_at_risk);
    }
    digest_finish(&sum, checksum);
}

static mssp_status insert_run(mssp_store *store, const run_identity *run,
                              const instance_source *source, const mssp_result *result,
                              const char *strategy, const char *host, mssp_error *err) {
    char checksum[MSSP_HASH_SIZE];
    run_checksum(run->key, source->instance, result, strategy, checksum);
    return sql_run(
        store,
        "INSERT INTO runs (key, source, solver, options, status, value, value_lower, lower_bound,"
        " coordinated_bound, baseline, seconds, work, exact, note, strategy, checksum, version,"
        " host, rounding, chance, baseline_chance, method, scope, value_at_risk)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
        " ON CONFLICT DO NOTHING",
        SQL_VALUES(SQL_TEXT(run->key), SQL_TEXT(source->key), SQL_TEXT(run->solver),
                   SQL_TEXT(run->options), SQL_TEXT(mssp_outcome_name(result->outcome)),
                   SQL_REAL(result->value), SQL_REAL(result->value_lower),
                   SQL_REAL(result->lower_bound), SQL_REAL(result->coordinated_bound),
                   SQL_REAL(result->baseline), SQL_REAL(result->seconds), SQL_REAL(result->work),
                   SQL_TEXT(result->exact), SQL_TEXT(result->note), SQL_TEXT(strategy),
                   SQL_TEXT(checksum), SQL_TEXT(mssp_version()), SQL_TEXT(host),
                   SQL_REAL(result->rounding), SQL_REAL(result->chance),
                   SQL_REAL(result->baseline_chance), SQL_TEXT(result->method),
                   SQL_TEXT(result->method ? mssp_scope_name(result->scope) : NULL),
                   SQL_REAL(result->value_at_risk)),
        err);
}

static mssp_status check_result(const mssp_instance *instance, const mssp_result *result,
                                mssp_error *err) {
    const char *model = mssp_model_hash(mssp_strategy_model(result->strategy));
    if (strcmp(model, mssp_model_hash(mssp_instance_model(instance))) != 0 ||
        mssp_strategy_agents(result->strategy) != mssp_instance_agents(instance)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the result is for another model or number of agents");
    }
    /* SQLite would store NaN as NULL. */
    if (isunordered(result->value, result->value_lower) ||
        isunordered(result->lower_bound, result->coordinated_bound) ||
        isunordered(result->seconds, result->work) ||
        isunordered(result->baseline, result->rounding)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a figure of the result is not a number");
    }
    return MSSP_OK;
}

static mssp_status put_reuse(mssp_store *store, const run_identity *run,
                             const instance_source *source, mssp_error *err) {
    return sql_run(store, SQL_INSERT_REUSE, SQL_VALUES(SQL_TEXT(run->key), SQL_TEXT(source->key)),
                   err);
}

/* Repeating a call takes no write lock, and so works on a read-only file. */
static mssp_status has_all(mssp_store *store, const run_identity *run,
                           const instance_source *source, int64_t *present, mssp_error *err) {
    return sql_integer(store,
                       "SELECT 1 FROM runs, sources WHERE runs.key = ?1 AND sources.key = ?2"
                       " AND NOT " SQL_IS_NEW_REUSE,
                       SQL_VALUES(SQL_TEXT(run->key), SQL_TEXT(source->key)), present, err);
}

static mssp_status put_result(mssp_store *store, const instance_source *source,
                              const mssp_options *options, const mssp_result *result,
                              mssp_error *err) {
    run_identity run;
    char strategy[MSSP_HASH_SIZE];
    char host[HOST_SIZE] = "";
    TRY(check_result(source->instance, result, err));
    TRY(run_identify(store, source->instance, options, &run, err));
    gethostname(host, sizeof host - 1);
    if (result->outcome == MSSP_LIMIT) {
        key_as_unfinished(&run, host);
    }
    int64_t present = 0;
    TRY(has_all(store, &run, source, &present, err));
    if (!present) {
        TRY(stream_hash(store, &strategy_stream, result->strategy, strategy, err));
        TRY(sql_begin_write(store, err));
        TRY(source_put(store, source, err));
        TRY(insert_run(store, &run, source, result, strategy, host, err));
        bool is_new = sqlite3_changes(store->db) > 0;
        TRY(is_new ? stream_put(store, &strategy_stream, result->strategy, strategy, err)
                   : put_reuse(store, &run, source, err));
    }
    memcpy(store->last_run, run.key, MSSP_HASH_SIZE);
    return MSSP_OK;
}

mssp_status mssp_store_put_result(mssp_store *store, const mssp_instance *instance,
                                  const char *name, const char *parameters,
                                  const mssp_options *options, const mssp_result *result,
                                  mssp_error *err) {
    instance_source source;
    mssp_status status = source_describe(store, instance, name, parameters, &source, err);
    if (status == MSSP_OK) {
        status = put_result(store, &source, options, result, err);
    }
    return sql_end(store, status, err);
}
