/* The expected steps of a Markov chain in rationals: value = 1 + sum of probability * value.
 *
 * Equations may be replaced between solves, and a solve revisits only what that affects. GMP cannot
 * survive running out of memory, so the numbers' sizes are counted against the budget's limit. */
#ifndef MSSP_NUMERIC_EXACT_CHAIN_H
#define MSSP_NUMERIC_EXACT_CHAIN_H

#include "support/budget.h"
#include "support/error.h"
#include "support/number_pool.h"

typedef struct {
    uint32_t node;
    mpq_t probability;
} term_t;

typedef struct {
    term_t *terms;
    uint32_t count;
    uint32_t place; /* among the draft's terms */
    bool is_infinite;
    bool is_stale; /* replaced since the last solve */
    mpq_t value;
} equation_t;

/* A zeroed system with its `limits` set is empty. */
typedef struct {
    pool_t memory;
    budget_t *budget;
    VECTOR(equation_t) nodes;
    VECTOR(term_t) draft; /* all initialised; the first `drafted` are the equation being written */
    uint32_t drafted;
    size_t terms, bytes;
} equations_t;

void equations_free(equations_t *system);

static inline bool equations_halted(const equations_t *system) {
    return system->memory.failed || system->budget->stopped != RUNNING;
}

/* Counts a number that was just computed and is kept. */
void equations_account(equations_t *system, const mpq_t number);

/* Adds to the draft; `node` may have no equation yet. Neither reports failure: solving does. */
void equations_add(equations_t *system, uint32_t node, const mpq_t probability);
/* Makes the draft the equation of `node`, and starts an empty one. */
void equations_commit(equations_t *system, uint32_t node);

/* What `node` is worth under these terms, at the others' present values. False if infinite. */
bool equations_price(const equations_t *system, uint32_t node, const term_t *terms, uint32_t count,
                     mpq_t out);

/* Every node must have an equation. The values mean nothing if this stops the budget. */
mssp_status equations_solve(equations_t *system, mssp_error *err);

#endif
