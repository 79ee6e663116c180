/* What a model's source declares, where neither the checker's export nor its output tells. */
#ifndef MSSP_CHECKER_DECLARATIONS_H
#define MSSP_CHECKER_DECLARATIONS_H

#include <mssp/status.h>

#include "support/names.h"

typedef struct {
    name_table_t constants, integer_constants;
    bool has_rewards; /* only looked for in the PRISM language */
} declarations;

/* Judging the syntax is left to the checker, so a malformed model just declares less. */
mssp_status declarations_read(pool_t *owner, const char *path, bool is_jani, declarations *out,
                              mssp_error *err);

#endif
