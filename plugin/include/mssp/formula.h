/* A Boolean formula in conjunctive normal form, with a prefix of quantifiers that may be empty.
 *
 * As in DIMACS, variables count from 1 and the literal -v is the negation of v. A variable without
 * a quantifier is existential and outermost. Clauses are indexed from 0, but messages count them
 * from 1. Indices passed to the accessors must be in range. */
#ifndef MSSP_FORMULA_H
#define MSSP_FORMULA_H

#include <mssp/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

MSSP_BEGIN_API

enum {
    MSSP_MAX_FORMULA_VARIABLES = 1000000,
    MSSP_MAX_FORMULA_CLAUSES = 1000000,
    MSSP_MAX_FORMULA_LITERALS = 10000000, /* in all clauses together */
    MSSP_MAX_RANDOM_FORMULA = 10000       /* variables, and clauses */
};

typedef struct mssp_formula mssp_formula;

typedef struct {
    uint32_t variable;
    bool universal;
} mssp_quantifier;

typedef struct {
    const int32_t *literals; /* owned by the formula, and valid until it changes */
    uint32_t count;
} mssp_clause;

MSSP_API mssp_status mssp_formula_new(uint32_t variables, mssp_formula **out, mssp_error *err);
MSSP_API void mssp_formula_free(mssp_formula *formula);

/* Adds the innermost quantifier. A variable may have only one. */
MSSP_API mssp_status mssp_formula_add_quantifier(mssp_formula *formula, mssp_quantifier quantifier,
                                                 mssp_error *err);
/* Keeps the literals as given: each gadget says which clauses it takes. */
MSSP_API mssp_status mssp_formula_add_clause(mssp_formula *formula, const int32_t *literals,
                                             size_t count, mssp_error *err);

MSSP_API uint32_t mssp_formula_variables(const mssp_formula *formula);
MSSP_API uint32_t mssp_formula_quantifiers(const mssp_formula *formula);
/* The outermost is at 0. */
MSSP_API mssp_quantifier mssp_formula_quantifier(const mssp_formula *formula, uint32_t index);
MSSP_API bool mssp_formula_is_quantified(const mssp_formula *formula, uint32_t variable);
MSSP_API uint32_t mssp_formula_clauses(const mssp_formula *formula);
MSSP_API mssp_clause mssp_formula_clause(const mssp_formula *formula, uint32_t index);

typedef struct {
    uint32_t variables, clauses;
    uint32_t universals; /* spread evenly over the prefix; at least 3 variables must remain */
    bool exactly_one;    /* make clauses without negations, for that reading of a clause */
    bool planted;        /* make the formula true; otherwise it may be either */
    uint64_t seed;
} mssp_qbf_recipe;

typedef struct {
    uint32_t variables; /* and as many clauses; only a multiple of 3 can be satisfiable */
    bool planted;
    uint64_t seed;
} mssp_sat_recipe;

/* Random formulas for mssp_generate_qbf() and mssp_generate_sat(). A seed gives the same formula
 * everywhere. */
MSSP_API mssp_status mssp_generate_qbf_formula(const mssp_qbf_recipe *recipe, mssp_formula **out,
                                               mssp_error *err);
MSSP_API mssp_status mssp_generate_sat_formula(const mssp_sat_recipe *recipe, mssp_formula **out,
                                               mssp_error *err);

MSSP_END_API
#endif
