/* Keys are content, so merging inserts the rows that are missing. Only an attempt can differ under
 * the same key, and there a finished one beats one cut short, which beats a failed one. */
#include <sys/stat.h>

#include "builds.h"
#include "runs.h"
#include "upkeep/upkeep.h"

#define COPY(table, columns, marks, order, on_conflict)                                            \
    {                                                                                              \
        "SELECT " columns " FROM " table order,                                                    \
            "INSERT INTO " table " (" columns ") VALUES (" marks ") ON CONFLICT DO " on_conflict   \
    }

#define RANK(attempt)                                                                              \
    "(coalesce((SELECT 1 + (status <> 'limit') FROM runs WHERE key = " attempt                     \
    ".run), 0), " attempt ".created)"

static const struct {
    const char *select, *insert;
} TABLES[] = {
    COPY("models", "hash, states, choices, transitions", "?,?,?,?", "", "NOTHING"),
    COPY("instances", "hash, model, agents", "?,?,?", "", "NOTHING"),
    COPY("sources",
         "key, instance, name, parameters, annotations, created, rewards, reward,"
         " reward_number, resolution, tick, question, question_number, avoided, arrivals",
         "?,?,?,?,?,?,?,?,?,?,?,?,?,?,?", " ORDER BY rowid", "NOTHING"),
    COPY("runs",
         "key, source, solver, options, status, value, value_lower, lower_bound, coordinated_bound,"
         " baseline, seconds, work, exact, note, strategy, checksum, version, host, created,"
         " rounding, chance, baseline_chance, method, scope, value_at_risk",
         "?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?", " ORDER BY rowid", "NOTHING"),
    /* Both stores may have solved one instance, each for another point. */
    {"SELECT key, source FROM runs UNION ALL SELECT run, source FROM reuses", SQL_INSERT_REUSE},
    COPY("tags", "run, tag", "?,?", "", "NOTHING"),
    COPY("attempts", "experiment, parameters, options, name, run, message, version, host, created",
         "?,?,?,?,?,?,?,?,?", "",
         "UPDATE SET (name, run, message, version, host, created) = (excluded.name, excluded.run,"
         " excluded.message, excluded.version, excluded.host, excluded.created)"
         " WHERE " RANK("excluded") " > " RANK("attempts")),
    COPY("chunks", "kind, hash, position, size, data", "?,?,?,?,?", "", "NOTHING"),
};

static mssp_status copy_table(mssp_store *store, mssp_store *from, size_t table, mssp_error *err) {
    sqlite3_stmt *row;
    TRY(sql_row(from, TABLES[table].select, NULL, &row, err));
    while (row) {
        TRY(sql_run_with_row(store, TABLES[table].insert, row, err));
        TRY(sql_next_row(from, &row, err));
    }
    return MSSP_OK;
}

#define BUILD_COLUMNS                                                                              \
    "key, name, constants, checker, exact, model, annotations, rewards, origin, created"

/* A damaged build can be made again, so it does not keep the rest of its store out. */
static mssp_status copy_builds(mssp_store *store, mssp_store *from, mssp_error *err) {
    for (int64_t position = 0;; position++) {
        sqlite3_stmt *row;
        const char *key;
        sql_release(from);
        TRY(sql_row(from, "SELECT " BUILD_COLUMNS " FROM builds ORDER BY key LIMIT 1 OFFSET ?",
                    SQL_VALUES(SQL_INTEGER(position)), &row, err));
        if (!row) {
            return MSSP_OK;
        }
        TRY(sql_text(from, row, 0, &key, err));
        mssp_status status = key ? build_check(from, key, err) : MSSP_ERR_STORE;
        if (status != MSSP_ERR_STORE) {
            TRY(status);
            TRY(sql_run_with_row(store,
                                 "INSERT INTO builds (" BUILD_COLUMNS ")"
                                 " VALUES (?,?,?,?,?,?,?,?,?,?) ON CONFLICT DO NOTHING",
                                 row, err));
        }
    }
}

static mssp_status merge(mssp_store *store, mssp_store *from, mssp_error *err) {
    TRY(sql_begin_read(from, err));
    TRY(verify_contents(from, err));
    TRY(sql_begin_write(store, err));
    for (size_t table = 0; table < sizeof TABLES / sizeof *TABLES; table++) {
        TRY(copy_table(store, from, table, err));
    }
    TRY(copy_builds(store, from, err));
    return remove_unused(store, err); /* the strategies of runs that were here already */
}

/* Reading one file while writing it would wait for itself. */
static bool are_one_file(const mssp_store *left, const mssp_store *right) {
    struct stat a, b;
    return stat(sqlite3_db_filename(left->db, "main"), &a) == 0 &&
           stat(sqlite3_db_filename(right->db, "main"), &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

mssp_status mssp_store_merge(mssp_store *store, mssp_store *from, mssp_error *err) {
    if (are_one_file(store, from)) {
        return MSSP_OK;
    }
    return sql_end(store, sql_end(from, merge(store, from, err), err), err);
}
