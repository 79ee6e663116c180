/* The expected cost of a Markov chain in rationals: value = cost + sum of probability * value.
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
    uint32_t cost;
    uint32_t place; /* of the term for this node in the pending equation, if that has one */
    bool is_infinite;
    bool is_stale; /* replaced since the last solve */
    mpq_t value;
} equation_t;

/* A zeroed system with its `budget` set is empty. */
typedef struct {
    pool_t memory;
    budget_t *budget;
    VECTOR(equation_t) nodes;
    VECTOR(term_t) pending; /* the terms of the equation being written, and spare ones */
    uint32_t pending_count;
    size_t terms, bytes;
} equations_t;

void equations_free(equations_t *system);

static inline bool equations_halted(const equations_t *system) {
    return system->memory.failed || system->budget->stopped != RUNNING;
}

/* Counts a number that was just computed and is kept. */
void equations_account(equations_t *system, const mpq_t number);

/* Adds a term to the pending equation; `node` may have no equation yet. Failure shows in
 * equations_solve(). */
void equations_add(equations_t *system, uint32_t node, const mpq_t probability);
/* Makes the pending equation that of `node`, and starts an empty one. */
void equations_commit(equations_t *system, uint32_t node, uint32_t cost);

/* The value that `node` would have under the pending equation, if all other nodes kept theirs.
 * False if it is infinite. */
bool equations_try(const equations_t *system, uint32_t node, uint32_t cost, mpq_t out);

/* Every node must have an equation. The values mean nothing if this stops the budget. */
mssp_status equations_solve(equations_t *system, mssp_error *err);

#endif
