/* Running a caller's own SQL on a store; docs/sql.md describes what there is to query. */
#ifndef MSSP_QUERY_H
#define MSSP_QUERY_H

#include <mssp/store.h>

MSSP_BEGIN_API

typedef enum {
    MSSP_SQL_NULL,
    MSSP_SQL_INTEGER,
    MSSP_SQL_REAL,
    MSSP_SQL_TEXT,
    MSSP_SQL_BLOB
} mssp_sql_type;

typedef struct {
    const char *name; /* a column's; a parameter's without its colon, or NULL for the next "?" */
    mssp_sql_type type;
    int64_t integer;
    double real;
    const char *bytes; /* of a text or a blob, without need of a terminator */
    size_t length;
} mssp_sql_value;

/* Each statement that has columns first gives a heading, whose values hold only names, and then its
 * rows. The values last for the call, during which the store must not be used. Returning true ends
 * the query as a failure would, but with MSSP_OK. */
typedef bool (*mssp_row_visitor)(void *context, bool is_heading, const mssp_sql_value *values,
                                 size_t count);

typedef struct {
    const char *sql; /* any number of statements */
    const mssp_sql_value *parameters;
    size_t parameter_count;
    bool may_write;
    mssp_row_visitor visit; /* may be NULL */
    void *context;
} mssp_query;

/* Wrong SQL, and a parameter too many or too few, are MSSP_ERR_INPUT. A transaction that the query
 * begins must end within it; after a failure it is rolled back. */
MSSP_API mssp_status mssp_store_query(mssp_store *store, const mssp_query *query, mssp_error *err);

MSSP_END_API
#endif
