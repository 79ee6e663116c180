/* What the writers of models share. */
#ifndef MSSP_MODEL_EXPORT_H
#define MSSP_MODEL_EXPORT_H

#include <mssp/files.h>
#include <string.h>

#include "io/output.h"
#include "support/error.h"

mssp_status export_check_flags(const mssp_model *model, unsigned flags, mssp_error *err);

/* The formats have no escapes, so a name that holds one of `delimiters` cannot be written. */
mssp_status export_name(output *file, const char *kind, const char *name, const char *delimiters,
                        mssp_error *err);

void export_weight(output *file, double weight, const char *fraction, unsigned flags);

#endif
