/* What the reductions from formulas share. */
#ifndef MSSP_GENERATE_GADGET_H
#define MSSP_GENERATE_GADGET_H

#include <gmp.h>
#include <mssp/generate.h>

#include "generate/construction.h"

/* The values of the variable `value`. */
enum { UNSET, SET_FALSE, SET_TRUE };

/* Refuses the clause: "clause 2 (1 -2 3) " and then `fault`. */
mssp_status refuse_clause(const mssp_formula *formula, uint32_t index, const char *fault,
                          mssp_error *err);

/* Refuses a formula unless it has clauses, each of three different variables without negation. */
mssp_status check_exactly_one(const mssp_formula *formula, mssp_error *err);

mssp_status check_gadget_size(uint64_t states, mssp_error *err);

bool clause_has(mssp_clause clause, int32_t literal);

/* Like construction_finish. */
mssp_status gadget_finish(construction_t *construction, const mpq_t bound, mssp_gadget **out);

#endif
