/* Rows refer to each other by content, never by row number, so stores merge by plain insertion. */
#include "database/schema.h"

#include <stdio.h>

#define CREATED "  created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f', 'now'))"

static const char format_1[] =
    "CREATE TABLE models (\n"
    "  hash TEXT PRIMARY KEY,\n"
    "  states INTEGER NOT NULL, choices INTEGER NOT NULL, transitions INTEGER NOT NULL\n"
    ") WITHOUT ROWID;\n"

    "CREATE TABLE instances (\n"
    "  hash TEXT PRIMARY KEY,\n"
    "  model TEXT NOT NULL REFERENCES models,\n"
    "  agents INTEGER NOT NULL\n"
    ") WITHOUT ROWID;\n"

    "CREATE TABLE sources (\n"
    "  key TEXT PRIMARY KEY,\n"
    "  instance TEXT NOT NULL REFERENCES instances,\n"
    "  name TEXT, parameters TEXT NOT NULL, annotations TEXT NOT NULL,\n" CREATED "\n"
    ");\n"

    "CREATE TABLE runs (\n"
    "  key TEXT PRIMARY KEY,\n"
    "  source TEXT NOT NULL REFERENCES sources,\n"
    "  solver TEXT NOT NULL, options TEXT NOT NULL, status TEXT NOT NULL,\n"
    "  value REAL NOT NULL, value_lower REAL NOT NULL, lower_bound REAL NOT NULL,\n"
    "  coordinated_bound REAL NOT NULL, baseline REAL NOT NULL,\n"
    "  seconds REAL NOT NULL, work REAL NOT NULL, exact TEXT, note TEXT,\n"
    "  strategy TEXT NOT NULL, checksum TEXT NOT NULL,\n"
    "  version TEXT NOT NULL, host TEXT NOT NULL,\n" CREATED "\n"
    ");\n"

    "CREATE TABLE tags (\n"
    "  run TEXT NOT NULL REFERENCES runs ON DELETE CASCADE, tag TEXT NOT NULL,\n"
    "  PRIMARY KEY (run, tag)\n"
    ") WITHOUT ROWID;\n"

    "CREATE TABLE attempts (\n"
    "  experiment TEXT NOT NULL, parameters TEXT NOT NULL, options TEXT NOT NULL,\n"
    "  name TEXT, run TEXT REFERENCES runs ON DELETE CASCADE, message TEXT,\n"
    "  version TEXT NOT NULL, host TEXT NOT NULL,\n" CREATED ",\n"
    "  PRIMARY KEY (experiment, parameters, options)\n"
    ");\n"

    "CREATE TABLE chunks (\n"
    "  kind TEXT NOT NULL, hash TEXT NOT NULL, position INTEGER NOT NULL,\n"
    "  size INTEGER NOT NULL, data BLOB NOT NULL,\n"
    "  PRIMARY KEY (kind, hash, position)\n"
    ");\n"

    "CREATE INDEX sources_by_instance ON sources (instance);\n"
    "CREATE INDEX runs_by_source ON runs (source, key);\n"
    "CREATE INDEX attempts_by_run ON attempts (run);\n"

    "CREATE VIEW results AS SELECT\n"
    "  name, parameters, agents, solver, status, value, lower_bound,\n"
    "  CASE WHEN value <= lower_bound THEN 0.0 ELSE value / lower_bound - 1 END AS gap,\n"
    "  baseline, coordinated_bound, value_lower, exact, note, seconds, work, options,\n"
    "  (SELECT json_group_array(tag) FROM tags WHERE run = runs.key) AS tags,\n"
    "  states, choices, transitions, version, host, runs.created AS created,\n"
    "  instance, model, runs.key AS run\n"
    "FROM runs JOIN sources ON sources.key = source\n"
    "  JOIN instances ON instances.hash = instance JOIN models ON models.hash = model;\n"

    "CREATE VIEW comparison AS SELECT\n"
    "  name, parameters, agents, solver, options, value, value / baseline AS to_baseline,\n"
    "  value / min(value) OVER (PARTITION BY instance) AS to_best, seconds, instance, run\n"
    "FROM results WHERE status <> 'limit';\n"

    "CREATE VIEW jobs AS SELECT\n"
    "  experiment, a.name AS name, a.parameters AS parameters, a.options AS options, agents,\n"
    "  coalesce(solver, json_extract(a.options, '$.solver')) AS solver,\n"
    "  coalesce(status, 'failed') AS status, value, lower_bound, gap, baseline,\n"
    "  value / baseline AS to_baseline, exact, seconds, message, states, choices, transitions,\n"
    "  a.version AS version, a.host AS host, a.created AS created, instance, a.run AS run\n"
    "FROM attempts AS a LEFT JOIN results USING (run);\n";

/* Entry i takes a store from format i to format i + 1. A released entry never changes. */
static const char *const migrations[] = {format_1};

enum { CURRENT_FORMAT = sizeof migrations / sizeof *migrations };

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
    TRY(sql_begin_write(store, err));
    /* Another process may have done the work while this one waited for the lock. */
    TRY(read_format(store, &format, err));
    if (format == CURRENT_FORMAT) {
        return MSSP_OK;
    }
    for (; format < CURRENT_FORMAT; format++) {
        TRY(sql_script(store, migrations[format], err));
    }
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             SCHEMA_APPLICATION_ID, CURRENT_FORMAT);
    return sql_script(store, stamp, err);
}

mssp_status schema_establish(mssp_store *store, bool may_create, mssp_error *err) {
    int64_t format = 0;
    TRY(sql_begin_read(store, err));
    TRY(sql_end(store, read_format(store, &format, err), err));
    if (format == 0 && !may_create) {
        return FAIL(err, MSSP_ERR_STORE, "%s: expected a store, but the file is empty",
                    store->path);
    }
    return format == CURRENT_FORMAT ? MSSP_OK : sql_end(store, migrate(store, err), err);
}
