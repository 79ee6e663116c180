/* The names under which a model's actions, labels, variables and rewards are written. The formats
 * have no escapes, so a name that one cannot hold becomes an identifier that no other name of its
 * kind has.
 */
#ifndef MSSP_MODEL_RENAMING_H
#define MSSP_MODEL_RENAMING_H

#include <mssp/model.h>

#include "support/pool.h"

typedef enum { EXPORT_PRISM, EXPORT_DRN } export_format;

/* Numbered as in the model. A name that is kept is the model's own pointer. */
typedef struct {
    const char **actions, **labels, **variables;
    const char **rewards; /* as many as are written */
} export_names;

mssp_status export_names_choose(pool_t *owner, const mssp_model *model, export_format format,
                                unsigned flags, export_names *out, mssp_error *err);

/* "" if the choice has no name. */
const char *export_action(const export_names *names, const mssp_model *model, uint32_t state,
                          uint32_t choice);

#endif
