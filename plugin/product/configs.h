/* A set of configurations, numbered in order of insertion.
 *
 * A configuration is one state for each agent, packed into as few words as hold it. Each has a
 * record of the caller's beside it, so that finding one and reading its record touch one line. */
#ifndef MSSP_PRODUCT_CONFIGS_H
#define MSSP_PRODUCT_CONFIGS_H

#include "support/numeric.h"
#include "support/pool.h"

typedef struct {
    uint32_t agents, bits, words;
} packing;

/* For `agents` numbers, each below `limit`. */
packing packing_for(uint32_t agents, uint32_t limit);
void pack(const packing *layout, const uint32_t *numbers, uint64_t *words);
void unpack(const packing *layout, const uint64_t *words, uint32_t *numbers);

typedef struct {
    pool memory;
    packing layout;
    uint32_t stride; /* words for a configuration and its record */
    uint32_t count;
    VECTOR(uint64_t) entries;
    uint64_t *slots; /* the upper half of a hash, and the number + 1 */
    size_t slot_mask;
} config_set;

config_set configs_new(uint32_t agents, uint32_t state_limit, size_t record_bytes);
void configs_free(config_set *set);

/* The number of `states`, which gets a zeroed record if it is new; NONE if memory ran out. Adding
 * moves the records. */
uint32_t configs_add(config_set *set, const uint32_t *states);

/* The number of `states` or NONE, in a set that is not empty. */
uint32_t configs_find(config_set *set, const uint32_t *states);

static inline void *configs_record(const config_set *set, uint32_t number) {
    return set->entries.at + (size_t)number * set->stride + set->layout.words;
}

static inline void configs_states(const config_set *set, uint32_t number, uint32_t *states) {
    unpack(&set->layout, set->entries.at + (size_t)number * set->stride, states);
}

#endif
