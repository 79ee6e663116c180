/* The floor of agent/pass/floor.h for every state, as integers in units of 2^-bits: the least
 * chance, over all strategies, that the agent has not arrived by each step or tick.
 *
 * This repeats the recurrence of agent/pass/backward.h on purpose. That one rounds to the nearest
 * double, and an exact solver must tell apart values that agree in far more digits than a double
 * has. Here every operation rounds down and no term is negative, so a bound made of these integers
 * is proven with no analysis of rounding. Cycles of instant moves are iterated from below, which
 * keeps that true wherever the iteration stops. */
#ifndef MSSP_AGENT_INTEGER_FLOOR_H
#define MSSP_AGENT_INTEGER_FLOOR_H

#include "agent/exact_mdp.h"
#include "support/budget.h"

typedef struct {
    const mdp_t *mdp;
    mp_bitcnt_t bits;
    uint32_t length;
    mpz_ptr probability; /* for each edge */
    mpz_ptr lowest;      /* length x states */
    mpz_ptr one;
} integer_floor_t;

/* Computes `length` terms, at least one. They stay 0 from where the budget stops the work. Check
 * owner->memory.failed afterwards. */
integer_floor_t integer_floor_build(number_pool_t *owner, const exact_mdp_t *exact,
                                    mp_bitcnt_t bits, uint32_t length, budget_t *budget);

static inline mpz_srcptr integer_floor_at(const integer_floor_t *curves, uint32_t state,
                                          uint32_t step) {
    return step < curves->mdp->distance[state]
               ? curves->one
               : curves->lowest + (size_t)step * curves->mdp->states + state;
}

/* The same for an agent whose first move is `choice`. */
void integer_floor_after(const integer_floor_t *curves, uint32_t choice, uint32_t step, mpz_t out);

static inline void multiply_down(mpz_t out, const mpz_t a, const mpz_t b, mp_bitcnt_t bits) {
    mpz_mul(out, a, b);
    mpz_fdiv_q_2exp(out, out, bits);
}

#endif
