/* GMP numbers that are released together, like a pool's memory. A zeroed set is ready for use. */
#ifndef MSSP_EXACT_NUMBERS_H
#define MSSP_EXACT_NUMBERS_H

#include <gmp.h>

#include "support/pool.h"

typedef struct {
    mpz_ptr integers; /* one of these two */
    mpq_ptr rationals;
    size_t count;
} number_block;

typedef struct {
    pool memory; /* for the caller's own use too */
    VECTOR(number_block) blocks;
} numbers;

/* Arrays of zeros, or NULL if memory ran out. */
mpz_ptr new_integers(numbers *owner, size_t count);
mpq_ptr new_rationals(numbers *owner, size_t count);
void numbers_release(numbers *owner);

/* Sets `out` to value * 2^bits, rounded down. */
void scale_down(mpz_t out, const mpq_t value, mp_bitcnt_t bits);

/* About what a rational takes on the heap. */
static inline size_t rational_bytes(const mpq_t value) {
    return (mpz_size(mpq_numref(value)) + mpz_size(mpq_denref(value)) + 6) * sizeof(mp_limb_t);
}

#endif
