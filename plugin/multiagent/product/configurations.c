#include "multiagent/product/configurations.h"

#include <string.h>

#include "support/random.h"

enum { FIRST_BUCKETS = 256 };
static const uint64_t TAG = 0xffffffff00000000U;

packing_t packing_for(uint32_t agents, uint32_t limit) {
    uint32_t bits = 1;
    while (((uint64_t)1 << bits) < limit) {
        bits++;
    }
    uint32_t per_word = 64 / bits;
    return (packing_t){agents, bits, (agents + per_word - 1) / per_word};
}

void pack(const packing_t *layout, const uint32_t *numbers, uint64_t *words) {
    for (uint32_t w = 0, i = 0; w < layout->words; w++) {
        uint64_t word = 0;
        for (uint32_t shift = 0; i < layout->agents && shift + layout->bits <= 64;
             shift += layout->bits) {
            word |= (uint64_t)numbers[i++] << shift;
        }
        words[w] = word;
    }
}

void unpack(const packing_t *layout, const uint64_t *words, uint32_t *numbers) {
    uint64_t mask = ((uint64_t)1 << layout->bits) - 1;
    for (uint32_t w = 0, i = 0; w < layout->words; w++) {
        for (uint32_t shift = 0; i < layout->agents && shift + layout->bits <= 64;
             shift += layout->bits) {
            numbers[i++] = (uint32_t)((words[w] >> shift) & mask);
        }
    }
}

configuration_set_t configurations_new(uint32_t agents, uint32_t state_limit, size_t record_bytes) {
    packing_t layout = packing_for(agents, state_limit);
    return (configuration_set_t){.layout = layout,
                                 .stride = layout.words + (uint32_t)(record_bytes + 7) / 8};
}

void configurations_free(configuration_set_t *set) {
    pool_release(&set->memory);
}

static uint64_t hash_words(const uint64_t *words, uint32_t count) {
    uint64_t hash = 0;
    for (uint32_t w = 0; w < count; w++) {
        hash = mix_bits(hash + words[w] + 1);
    }
    return hash;
}

/* A bucket's place comes from its tag, so growing reads no configuration. */
static bool grow_buckets(configuration_set_t *set) {
    size_t old_size = set->buckets ? set->bucket_mask + 1 : 0;
    size_t mask = MAX(2 * old_size, FIRST_BUCKETS) - 1;
    uint64_t *buckets = POOL_NEW(&set->memory, uint64_t, mask + 1);
    if (!buckets) {
        return false;
    }
    for (size_t i = 0; i < old_size; i++) {
        if (set->buckets[i]) {
            size_t at = (set->buckets[i] >> 32) & mask;
            while (buckets[at]) {
                at = (at + 1) & mask;
            }
            buckets[at] = set->buckets[i];
        }
    }
    pool_drop(&set->memory, set->buckets);
    set->buckets = buckets;
    set->bucket_mask = mask;
    return true;
}

static bool same_words(const uint64_t *a, const uint64_t *b, uint32_t count) {
    return a[0] == b[0] && (count == 1 || memcmp(a, b, count * sizeof *a) == 0);
}

/* Packs `states` into the spare entry after the last, and returns their bucket or the empty one
 * where they belong. */
static uint64_t *probe(configuration_set_t *set, const uint32_t *states, uint64_t *tag) {
    uint32_t words = set->layout.words;
    uint64_t *key = set->entries.at + set->entries.count;
    pack(&set->layout, states, key);
    *tag = hash_words(key, words) & TAG;
    size_t at = (*tag >> 32) & set->bucket_mask;
    for (; set->buckets[at]; at = (at + 1) & set->bucket_mask) {
        size_t number = (uint32_t)set->buckets[at] - 1;
        if ((set->buckets[at] & TAG) == *tag &&
            same_words(key, set->entries.at + number * set->stride, words)) {
            break;
        }
    }
    return &set->buckets[at];
}

uint32_t configurations_find(configuration_set_t *set, const uint32_t *states) {
    uint64_t tag = 0;
    return (uint32_t)*probe(set, states, &tag) - 1;
}

uint32_t configurations_add(configuration_set_t *set, const uint32_t *states) {
    bool crowded = (size_t)set->count * 3 >= set->bucket_mask * 2;
    if (set->count == NONE - 1 || (crowded && !grow_buckets(set)) ||
        !VECTOR_RESERVE(&set->memory, set->entries, 2 * (size_t)set->stride)) {
        set->memory.failed = true;
        return NONE;
    }
    uint64_t tag = 0, *bucket = probe(set, states, &tag);
    if (!*bucket) {
        size_t record_words = set->stride - set->layout.words;
        memset(configurations_record(set, set->count), 0, record_words * sizeof *bucket);
        set->entries.count += set->stride;
        *bucket = tag | ++set->count;
    }
    return (uint32_t)*bucket - 1;
}
