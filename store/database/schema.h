/* How a file comes to have the current tables. One in an older format is read as it is, and
 * migrated before the first write. */
#ifndef MSSP_DATABASE_SCHEMA_H
#define MSSP_DATABASE_SCHEMA_H

#include "database/sql.h"

enum { SCHEMA_APPLICATION_ID = 0x4D535350 /* "MSSP" */ };

/* Accepts a store, or with `may_create` makes one of an empty file. Refuses any other. */
mssp_status schema_establish(mssp_store *store, bool may_create, mssp_error *err);

/* Call these outside a transaction. The first notices that another process has migrated the file,
 * and the second migrates it in a transaction of its own. */
mssp_status schema_prepare_to_read(mssp_store *store, mssp_error *err);
mssp_status schema_prepare_to_write(mssp_store *store, mssp_error *err);

#endif
