/* Formulas as DIMACS and QDIMACS files, under the conventions of files.h. */
#ifndef MSSP_DIMACS_H
#define MSSP_DIMACS_H

#include <mssp/formula.h>

MSSP_BEGIN_API

/* Reads either format. */
MSSP_API mssp_status mssp_formula_read(const char *path, mssp_formula **out, mssp_error *err);

/* Writes QDIMACS, which is DIMACS if the formula has no quantifiers. */
MSSP_API mssp_status mssp_formula_write(const mssp_formula *formula, const char *path,
                                        mssp_error *err);

MSSP_END_API
#endif
