#include "support/number_pool.h"

mpz_ptr new_integers(number_pool_t *owner, size_t count) {
    mpz_ptr integers = pool_alloc(&owner->memory, count, sizeof *integers);
    if (!integers ||
        !VECTOR_PUSH(&owner->memory, owner->blocks, (number_block_t){integers, NULL, count})) {
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        mpz_init(integers + i);
    }
    return integers;
}

mpq_ptr new_rationals(number_pool_t *owner, size_t count) {
    mpq_ptr rationals = pool_alloc(&owner->memory, count, sizeof *rationals);
    if (!rationals ||
        !VECTOR_PUSH(&owner->memory, owner->blocks, (number_block_t){NULL, rationals, count})) {
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        mpq_init(rationals + i);
    }
    return rationals;
}

void number_pool_release(number_pool_t *owner) {
    for (size_t b = 0; b < owner->blocks.count; b++) {
        number_block_t block = owner->blocks.at[b];
        for (size_t i = 0; i < block.count; i++) {
            if (block.integers) {
                mpz_clear(block.integers + i);
            } else {
                mpq_clear(block.rationals + i);
            }
        }
    }
    pool_release(&owner->memory);
    *owner = (number_pool_t){0};
}

void scale_down(mpz_t out, const mpq_t value, mp_bitcnt_t bits) {
    mpz_mul_2exp(out, mpq_numref(value), bits);
    mpz_fdiv_q(out, out, mpq_denref(value));
}
