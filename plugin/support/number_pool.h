/* GMP numbers that are released together, like a pool's memory. A zeroed set is ready for use. */
#ifndef MSSP_SUPPORT_NUMBER_POOL_H
#define MSSP_SUPPORT_NUMBER_POOL_H

#include <gmp.h>

#include "support/pool.h"

typedef struct {
    mpz_ptr integers; /* one of these two */
    mpq_ptr rationals;
    size_t count;
} number_block_t;

typedef struct {
    pool_t memory; /* for the caller's own use too */
    VECTOR(number_block_t) blocks;
} number_pool_t;

/* Arrays of zeros, or NULL if memory ran out. */
mpz_ptr new_integers(number_pool_t *owner, size_t count);
mpq_ptr new_rationals(number_pool_t *owner, size_t count);
void number_pool_release(number_pool_t *owner);

/* Sets `out` to value * 2^bits, rounded down. */
void scale_down(mpz_t out, const mpq_t value, mp_bitcnt_t bits);

/* About what a rational takes on the heap. */
static inline size_t rational_bytes(const mpq_t value) {
    return (mpz_size(mpq_numref(value)) + mpz_size(mpq_denref(value)) + 6) * sizeof(mp_limb_t);
}

#endif
