#include "upkeep/upkeep.h"

mssp_status remove_unused(mssp_store *store, mssp_error *err) {
    return sql_script(
        store,
        "DELETE FROM builds WHERE model IN"
        " (SELECT hash FROM models EXCEPT SELECT model FROM instances);"
        "DELETE FROM models WHERE hash NOT IN (SELECT model FROM instances);"
        "DELETE FROM chunks WHERE (kind, hash) NOT IN ("
        " SELECT 'model', hash FROM models UNION SELECT 'instance', hash FROM instances"
        " UNION SELECT 'annotations', annotations FROM sources"
        " UNION SELECT 'rewards', rewards FROM sources WHERE rewards IS NOT NULL"
        " UNION SELECT 'model', model FROM builds UNION SELECT 'origin', origin FROM builds"
        " UNION SELECT 'annotations', annotations FROM builds"
        " UNION SELECT 'rewards', rewards FROM builds WHERE rewards IS NOT NULL"
        " UNION SELECT 'strategy', strategy FROM runs)",
        err);
}

static mssp_status remove_keys(mssp_store *store, const char *const *keys, size_t count,
                               mssp_error *err) {
    static const char *const statements[] = {
        "DELETE FROM builds WHERE key = ?", "DELETE FROM runs WHERE key = ?",
        "DELETE FROM runs WHERE source IN (SELECT key FROM sources WHERE instance = ?)",

        "DELETE FROM sources WHERE instance = ?", "DELETE FROM instances WHERE hash = ?"};
    TRY(sql_begin_write(store, err));
    for (size_t i = 0; i < count; i++) {
        int removed = 0;
        for (size_t step = 0; step < sizeof statements / sizeof *statements; step++) {
            TRY(sql_run(store, statements[step], SQL_VALUES(SQL_TEXT(keys[i])), err));
            removed += sqlite3_changes(store->db);
        }
        if (removed == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "%s: there is no instance or run '%s'", store->path,
                        keys[i]);
        }
    }
    return remove_unused(store, err);
}

mssp_status mssp_store_remove(mssp_store *store, const char *const *keys, size_t count,
                              mssp_error *err) {
    return sql_end(store, remove_keys(store, keys, count, err), err);
}
