/* Table-valued functions that unpack a stored model: transitions(), labels() and valuations(). */
#ifndef MSSP_QUERY_MODEL_TABLES_H
#define MSSP_QUERY_MODEL_TABLES_H

#include "database/sql.h"

mssp_status register_model_tables(mssp_store *store, mssp_error *err);

#endif
