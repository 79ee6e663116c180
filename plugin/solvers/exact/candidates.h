/* The joint choices of a configuration whose proven lower bound is below a given value. The bound
 * is that of solvers/coorhit/candidates.h, in the integers of agent/integer_floor.h. */
#ifndef MSSP_SOLVERS_EXACT_CANDIDATES_H
#define MSSP_SOLVERS_EXACT_CANDIDATES_H

#include "agent/integer_floor.h"
#include "multiagent/product/slots.h"

typedef struct {
    const slots_t *slots;
    const integer_floor_t *teams;
    budget_t *budget;
    const uint32_t *states;
    uint32_t *choices; /* the current rival: an MDP choice for each slot */
    uint32_t *open;    /* the slots that have a choice to make */
    uint32_t open_count, depth;
    uint32_t first, prepared, end; /* the steps that count */
    mpz_ptr decided, rest; /* for each depth and step: the product of the slots before, and after */
    mpz_ptr bar, sum, factor;
} rival_list_t;

/* Check owner->memory.failed afterwards. */
rival_list_t rivals_new(number_pool_t *owner, const slots_t *slots, const integer_floor_t *teams,
                        budget_t *budget);

/* for (bool found = rivals_first(...); found; found = rivals_next(list))
 * A configuration with only one joint choice has no rivals. `states` is borrowed. */
bool rivals_first(rival_list_t *list, const uint32_t *states, const mpq_t value);
bool rivals_next(rival_list_t *list);

/* A lower bound on the value of any configuration, in the floor's units. */
void configuration_floor(rival_list_t *list, const uint32_t *states, mpz_t out);

#endif
