/* SplitMix64 (Steele, Lea and Flood, 2014): a seed gives the same numbers on every platform. */
#ifndef MSSP_SUPPORT_RANDOM_H
#define MSSP_SUPPORT_RANDOM_H

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} random_source_t;

static inline uint64_t mix_bits(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline random_source_t random_seeded(uint64_t seed) {
    return (random_source_t){mix_bits(seed + 1)};
}

static inline uint64_t random_bits(random_source_t *source) {
    source->state += 0x9e3779b97f4a7c15U;
    return mix_bits(source->state);
}

/* Uniform in [0, 1). */
static inline double random_unit(random_source_t *source) {
    return (double)(random_bits(source) >> 11) * 0x1p-53;
}

static inline uint32_t random_below(random_source_t *source, uint32_t limit) {
    return (uint32_t)(((random_bits(source) >> 32) * limit) >> 32);
}

static inline double random_normal(random_source_t *source) {
    double radius = sqrt(-2 * log(1 - random_unit(source)));
    return radius * cos(2 * M_PI * random_unit(source));
}

#endif
