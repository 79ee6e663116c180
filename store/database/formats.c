/* Rows refer to each other by content, never by row number, so stores merge by plain insertion. */
#include "database/formats.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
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
    "CREATE INDEX attempts_by_run ON attempts (run);\n";

/* What later formats add. The entries of a released format never change. */
static const struct {
    int format;
    const char *table, *name, *type;
    const char *in_older_rows;
} ADDED_COLUMNS[] = {
    {2, "sources", "rewards", "TEXT", "NULL"},
    {2, "sources", "reward", "TEXT", "NULL"},
    {2, "sources", "reward_number", "INTEGER", "NULL"},
    {2, "sources", "resolution", "REAL", "NULL"},
    {2, "sources", "tick", "REAL NOT NULL", "1.0"},
    {2, "sources", "question", "TEXT NOT NULL", "'time'"},
    {2, "sources", "question_number", "REAL", "NULL"},
    {2, "sources", "avoided", "INTEGER NOT NULL", "0"},
    {2, "runs", "rounding", "REAL NOT NULL", "0.0"},
    {2, "runs", "chance", "REAL", "NULL"},
    {2, "runs", "baseline_chance", "REAL", "NULL"},
    {3, "runs", "method", "TEXT", "NULL"},
    {3, "runs", "scope", "TEXT", "NULL"},
    {3, "sources", "arrivals", "INTEGER NOT NULL", "1"},
    {3, "runs", "value_at_risk", "REAL", "NULL"},
};

static const struct {
    int format;
    const char *name, *definition;
    const char *columns; /* of the empty view that stands for it in an older store */
} ADDED_TABLES[] = {
    {2, "reuses",
     "(\n"
     "  run TEXT NOT NULL REFERENCES runs ON DELETE CASCADE,\n"
     "  source TEXT NOT NULL REFERENCES sources ON DELETE CASCADE,\n"
     "  PRIMARY KEY (run, source)\n"
     ") WITHOUT ROWID;\n"
     "CREATE INDEX reuses_by_source ON reuses (source)",
     "'' AS run, '' AS source"},
    {2, "builds",
     "(\n"
     "  key TEXT PRIMARY KEY,\n"
     "  name TEXT, constants TEXT NOT NULL, checker TEXT NOT NULL, exact INTEGER NOT NULL,\n"
     "  model TEXT NOT NULL, annotations TEXT NOT NULL, rewards TEXT, origin TEXT NOT "
     "NULL,\n" CREATED "\n)",
     "'' AS key, '' AS name, '' AS constants, '' AS checker, 0 AS exact, '' AS model,"
     " '' AS annotations, '' AS rewards, '' AS origin, '' AS created"},
};

/* The tables that ADDED_COLUMNS names, with what `*` would leave out of each. */
static const struct {
    const char *name, *hidden;
} EXTENDED_TABLES[] = {{"sources", ", rowid AS rowid"}, {"runs", ", rowid AS rowid"}};

/* A deadline that is surely met has the value 0, and SQLite makes 0 / 0 NULL. */
#define RATIO_TO(base)                                                                             \
    "CASE WHEN question <> 'time' AND value = " base " THEN 1.0 ELSE value / " base " END"
#define TO_BASELINE RATIO_TO("baseline")
#define TO_BEST RATIO_TO("min(value) OVER (PARTITION BY instance)")

/* `origin` joins runs with sources. */
#define RESULTS_OF(origin, cached)                                                                 \
    "SELECT\n"                                                                                     \
    "  name, parameters, agents, solver, status, value, lower_bound,\n"                            \
    "  CASE WHEN value <= lower_bound THEN 0.0 ELSE value / lower_bound - 1 END AS gap,\n"         \
    "  baseline, coordinated_bound, value_lower, exact, note, seconds, work, options,\n"           \
    "  (SELECT json_group_array(tag) FROM tags WHERE run = runs.key) AS tags,\n"                   \
    "  states, choices, transitions, version, host, runs.created AS created,\n"                    \
    "  instance, model, runs.key AS run, reward, resolution, tick, rounding,\n"                    \
    "  question, question_number, avoided, chance, baseline_chance, " cached " AS cached,\n"       \
    "  " SQL_METHOD " AS method,\n"                                                                \
    "  " SQL_SCOPE " AS scope, arrivals, value_at_risk\n"                                          \
    "FROM " origin "\n"                                                                            \
    "  JOIN instances ON instances.hash = instance JOIN models ON models.hash = model"
#define AS_SOLVED RESULTS_OF("runs JOIN sources ON sources.key = source", "0")
#define AS_REUSED                                                                                  \
    RESULTS_OF("reuses JOIN runs ON runs.key = run JOIN sources ON sources.key = reuses.source",   \
               "1")

/* Every migration makes these anew. Users rely on their columns, so new ones go at the end. */
static const struct {
    const char *name, *select;
} VIEWS[] = {
    {"results", AS_SOLVED "\nUNION ALL " AS_REUSED},
    {"comparison", "SELECT\n"
                   "  name, parameters, agents, solver, options, value,\n"
                   "  " TO_BASELINE " AS to_baseline,\n"
                   "  " TO_BEST " AS to_best,\n"
                   "  seconds, instance, run, reward, resolution, tick, rounding,\n"
                   "  question, question_number, avoided, chance, baseline_chance, cached,\n"
                   "  method, scope, arrivals, value_at_risk\n"
                   "FROM results WHERE status <> 'limit'"},
    {"jobs",
     "SELECT\n"
     "  experiment, a.name AS name, a.parameters AS parameters, a.options AS options, agents,\n"
     "  coalesce(solver, json_extract(a.options, '$.solver')) AS solver,\n"
     "  coalesce(status, 'failed') AS status, value, lower_bound, gap, baseline,\n"
     "  " TO_BASELINE " AS to_baseline,\n"
     "  exact, seconds, message, states, choices, transitions,\n"
     "  a.version AS version, a.host AS host, a.created AS created, instance, a.run AS run,\n"
     "  reward, resolution, tick, rounding,\n"
     "  coalesce(question, 'unknown') AS question, question_number, avoided, chance,\n"
     "  baseline_chance, method, scope, arrivals, value_at_risk\n"
     "FROM attempts AS a LEFT JOIN (" AS_SOLVED ") USING (run)"},
};

static mssp_status run_script(mssp_store *store, sqlite3_str *script, mssp_error *err) {
    mssp_status status = sqlite3_str_errcode(script) == SQLITE_OK
                             ? sql_script(store, sqlite3_str_value(script), err)
                             : FAIL_MEMORY(err);
    sqlite3_free(sqlite3_str_finish(script));
    return status;
}

mssp_status formats_migrate(mssp_store *store, int64_t format, mssp_error *err) {
    sqlite3_str *script = sqlite3_str_new(store->db);
    sqlite3_str_appendall(script, format == 0 ? format_1 : "");
    for (size_t i = 0; i < COUNT(ADDED_COLUMNS); i++) {
        if (ADDED_COLUMNS[i].format > format) {
            sqlite3_str_appendf(script, "ALTER TABLE main.%s ADD COLUMN %s %s DEFAULT %s;",
                                ADDED_COLUMNS[i].table, ADDED_COLUMNS[i].name,
                                ADDED_COLUMNS[i].type, ADDED_COLUMNS[i].in_older_rows);
        }
    }
    for (size_t i = 0; i < COUNT(ADDED_TABLES); i++) {
        if (ADDED_TABLES[i].format > format) {
            sqlite3_str_appendf(script, "CREATE TABLE %s %s;", ADDED_TABLES[i].name,
                                ADDED_TABLES[i].definition);
        }
    }
    for (size_t i = 0; i < COUNT(VIEWS); i++) {
        sqlite3_str_appendf(script, "DROP VIEW IF EXISTS main.%s; CREATE VIEW %s AS %s;",
                            VIEWS[i].name, VIEWS[i].name, VIEWS[i].select);
    }
    return run_script(store, script, err);
}

mssp_status formats_add_overlay(mssp_store *store, int64_t format, mssp_error *err) {
    sqlite3_str *script = sqlite3_str_new(store->db);
    for (size_t t = 0; t < COUNT(EXTENDED_TABLES); t++) {
        const char *table = EXTENDED_TABLES[t].name;
        sqlite3_str_appendf(script, "CREATE TEMP VIEW IF NOT EXISTS %s AS SELECT *", table);
        for (size_t i = 0; i < COUNT(ADDED_COLUMNS); i++) {
            if (ADDED_COLUMNS[i].format > format && strcmp(ADDED_COLUMNS[i].table, table) == 0) {
                sqlite3_str_appendf(script, ", %s AS %s", ADDED_COLUMNS[i].in_older_rows,
                                    ADDED_COLUMNS[i].name);
            }
        }
        sqlite3_str_appendf(script, "%s FROM main.%s;", EXTENDED_TABLES[t].hidden, table);
    }
    for (size_t i = 0; i < COUNT(ADDED_TABLES); i++) {
        if (ADDED_TABLES[i].format > format) {
            sqlite3_str_appendf(script, "CREATE TEMP VIEW IF NOT EXISTS %s AS SELECT %s WHERE 0;",
                                ADDED_TABLES[i].name, ADDED_TABLES[i].columns);
        }
    }
    for (size_t i = 0; i < COUNT(VIEWS); i++) {
        sqlite3_str_appendf(script, "CREATE TEMP VIEW IF NOT EXISTS %s AS %s;", VIEWS[i].name,
                            VIEWS[i].select);
    }
    return run_script(store, script, err);
}

mssp_status formats_drop_overlay(mssp_store *store, mssp_error *err) {
    sqlite3_str *script = sqlite3_str_new(store->db);
    for (size_t i = 0; i < COUNT(VIEWS); i++) {
        sqlite3_str_appendf(script, "DROP VIEW IF EXISTS temp.%s;", VIEWS[i].name);
    }
    for (size_t t = 0; t < COUNT(EXTENDED_TABLES); t++) {
        sqlite3_str_appendf(script, "DROP VIEW IF EXISTS temp.%s;", EXTENDED_TABLES[t].name);
    }
    for (size_t i = 0; i < COUNT(ADDED_TABLES); i++) {
        sqlite3_str_appendf(script, "DROP VIEW IF EXISTS temp.%s;", ADDED_TABLES[i].name);
    }
    return run_script(store, script, err);
}
