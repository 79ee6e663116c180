/* How each piece of work on a store begins and ends. */
#include "database/schema.h"

mssp_status sql_begin_read(mssp_store *store, mssp_error *err) {
    TRY(schema_prepare_to_read(store, err));
    return sql_run(store, "BEGIN", NULL, err);
}

/* A transaction that reads first and then writes would not wait for the lock, but fail at once. */
mssp_status sql_begin_write(mssp_store *store, mssp_error *err) {
    TRY(schema_prepare_to_write(store, err));
    return sql_run(store, "BEGIN IMMEDIATE", NULL, err);
}

void sql_release(mssp_store *store) {
    sql_release_rows(store);
    pool_release(&store->scratch);
}

mssp_status sql_end(mssp_store *store, mssp_status status, mssp_error *err) {
    status = sql_end_transaction(store, status, err);
    pool_release(&store->scratch);
    return status;
}
