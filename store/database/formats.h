/* What a store holds in each format. */
#ifndef MSSP_DATABASE_FORMATS_H
#define MSSP_DATABASE_FORMATS_H

#include "database/sql.h"

enum { CURRENT_FORMAT = 3 };

/* For a row of `runs` joined with its source. Formats 1 and 2 kept neither, but their rows tell. */
#define SQL_METHOD                                                                                 \
    "coalesce(method, CASE WHEN question IN ('deadline', 'confidence') THEN 'deadline' ELSE "      \
    "solver END)"
#define SQL_SCOPE                                                                                  \
    "coalesce(scope, CASE WHEN lower_bound <= coordinated_bound THEN 'all' WHEN solver = "         \
    "'exhaustive' THEN 'memoryless' ELSE 'autonomous' END)"

/* Gives a file in `format` the current tables and views. Format 0 is an empty database. */
mssp_status formats_migrate(mssp_store *store, int64_t format, mssp_error *err);

/* Makes a file in `format` read as a current one without changing it. Temporary views, which only
 * this connection sees, take the names of the views and of the tables that lack columns. */
mssp_status formats_add_overlay(mssp_store *store, int64_t format, mssp_error *err);
mssp_status formats_drop_overlay(mssp_store *store, mssp_error *err);

#endif
