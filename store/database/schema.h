/* The tables of a store, and how a file comes to have them. */
#ifndef MSSP_DATABASE_SCHEMA_H
#define MSSP_DATABASE_SCHEMA_H

#include "database/sql.h"

enum { SCHEMA_APPLICATION_ID = 0x4D535350 /* "MSSP" */ };

/* Brings an older store, or with `may_create` an empty file, to the current format. Refuses any
 * other. */
mssp_status schema_establish(mssp_store *store, bool may_create, mssp_error *err);

#endif
