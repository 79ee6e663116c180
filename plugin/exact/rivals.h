/* The joint choices of a configuration whose proven lower bound is below a given value. The bound
 * is that of coorhit/menu.h, in the integers of exact/floor.h. */
#ifndef MSSP_EXACT_RIVALS_H
#define MSSP_EXACT_RIVALS_H

#include "exact/floor.h"
#include "product/seating.h"

typedef struct {
    const seating *seats;
    const integer_floor *teams;
    budget *limits;
    const uint32_t *states;
    uint32_t *choices; /* the current rival: an arena choice for each slot */
    uint32_t *open;    /* the slots that have a choice to make */
    uint32_t open_count, depth;
    uint32_t first, prepared, end; /* the steps that count */
    mpz_ptr decided, rest; /* for each depth and step: the product of the slots before, and after */
    mpz_ptr bar, sum, factor;
} rival_list;

/* Check owner->memory.failed afterwards. */
rival_list rivals_new(numbers *owner, const seating *seats, const integer_floor *teams,
                      budget *limits);

/* for (bool found = rivals_first(...); found; found = rivals_next(list))
 * A configuration with only one joint choice has no rivals. `states` is borrowed. */
bool rivals_first(rival_list *list, const uint32_t *states, const mpq_t value);
bool rivals_next(rival_list *list);

/* A lower bound on the value of any configuration, in the floor's units. */
void configuration_floor(rival_list *list, const uint32_t *states, mpz_t out);

#endif
