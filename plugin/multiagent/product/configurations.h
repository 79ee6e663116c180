/* A set of configurations, numbered in order of insertion.
 *
 * A configuration is one state for each agent, packed into as few words as hold it. Each has a
 * record of the caller's beside it, so that finding one and reading its record touch one cache
 * line. */
#ifndef MSSP_MULTIAGENT_PRODUCT_CONFIGURATIONS_H
#define MSSP_MULTIAGENT_PRODUCT_CONFIGURATIONS_H

#include "support/arithmetic.h"
#include "support/pool.h"

typedef struct {
    uint32_t agents, bits, words;
} packing_t;

/* For `agents` numbers, each below `limit`. */
packing_t packing_for(uint32_t agents, uint32_t limit);
void pack(const packing_t *layout, const uint32_t *numbers, uint64_t *words);
void unpack(const packing_t *layout, const uint64_t *words, uint32_t *numbers);

typedef struct {
    pool_t memory;
    packing_t layout;
    uint32_t stride; /* words for a configuration and its record */
    uint32_t count;
    VECTOR(uint64_t) entries;
    uint64_t *buckets; /* 0 if empty, else the upper half of a hash (its tag) and the number + 1 */
    size_t bucket_mask;
} configuration_set_t;

configuration_set_t configurations_new(uint32_t agents, uint32_t state_limit, size_t record_bytes);
void configurations_free(configuration_set_t *set);

/* The number of `states`, which gets a zeroed record if it is new; NONE if memory ran out. Adding
 * moves the records. */
uint32_t configurations_add(configuration_set_t *set, const uint32_t *states);

/* The number of `states` or NONE, in a set that is not empty. */
uint32_t configurations_find(configuration_set_t *set, const uint32_t *states);

static inline void *configurations_record(const configuration_set_t *set, uint32_t number) {
    return set->entries.at + (size_t)number * set->stride + set->layout.words;
}

static inline void configurations_states(const configuration_set_t *set, uint32_t number,
                                         uint32_t *states) {
    unpack(&set->layout, set->entries.at + (size_t)number * set->stride, states);
}

#endif
