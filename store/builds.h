/* A build is a model that a checker made, under a key for all that went into it. Its transitions,
 * annotations and rewards share their chunks with the instances on it. */
#ifndef MSSP_STORE_BUILDS_H
#define MSSP_STORE_BUILDS_H

#include "database/sql.h"

/* Reads a build to see that it is whole. Needs a transaction. */
mssp_status build_check(mssp_store *store, const char *key, mssp_error *err);

#endif
