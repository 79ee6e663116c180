/* From ordinary clauses to exactly-one clauses, as in the proof of Theorem 2. */
#ifndef MSSP_GENERATE_EXACTLY_ONE_H
#define MSSP_GENERATE_EXACTLY_ONE_H

#include <mssp/formula.h>

/* What each ordinary clause turns into. */
enum { FRESH_VARIABLES = 13, FRESH_CLAUSES = 10 };

/* An equivalent formula, whose fresh variables are numbered last and quantified innermost. The
 * caller frees *out, also after a failure. */
mssp_status to_exactly_one(const mssp_formula *formula, mssp_formula **out, mssp_error *err);

#endif
