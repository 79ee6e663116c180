/* A copy of a strategy's plans that can be changed, and made into a new strategy. */
#ifndef MSSP_SOLVERS_SIMPLIFY_EDIT_H
#define MSSP_SOLVERS_SIMPLIFY_EDIT_H

#include "model/strategy.h"

typedef struct {
    mssp_plan plan;       /* its departures may be in any order */
    uint32_t *own_rule;   /* choices that take the place of the plan's rule, or NULL */
    uint32_t replacement; /* the plan that its agents follow; at first, itself */
} edited_plan_t;

typedef struct {
    pool_t memory; /* for the caller's own use too */
    const mssp_strategy *original;
    edited_plan_t *plans;
} edit_t;

/* These two report failure in edit->memory.failed. */
edit_t edit_begin(const mssp_strategy *original);

/* The plan's own rule. It begins as the original one, or as the likeliest choices of that. */
uint32_t *edit_rule(edit_t *edit, uint32_t plan);

/* Releases the edit. The result has no table, and only the plans and rules that are in use. */
mssp_status edit_finish(edit_t *edit, mssp_strategy **out, mssp_error *err);

#endif
