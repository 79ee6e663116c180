/* Work on a store as a whole. Each needs an open transaction. */
#ifndef MSSP_UPKEEP_UPKEEP_H
#define MSSP_UPKEEP_UPKEEP_H

#include "database/sql.h"

mssp_status verify_contents(mssp_store *store, mssp_error *err);

/* Deletes the models and chunks that nothing refers to. */
mssp_status remove_unused(mssp_store *store, mssp_error *err);

#endif
