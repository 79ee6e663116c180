/* The curves v_t of multiagent/floor.h for every state, as integers in units of 2^-bits.
 *
 * Every operation rounds down and every term is positive, so a bound made of these is proven with
 * no analysis of rounding. This is what lets exact solvers discard choices. */
#ifndef MSSP_AGENT_INTEGER_FLOOR_H
#define MSSP_AGENT_INTEGER_FLOOR_H

#include "agent/exact_mdp.h"

typedef struct {
    const mdp_t *mdp;
    mp_bitcnt_t bits;
    uint32_t length;
    mpz_ptr probability; /* for each edge */
    mpz_ptr lowest;      /* length x states */
    mpz_ptr one;
} integer_floor_t;

/* One for each team, of `length` terms or as many as are affordable, but at least one. Terms stay 0
 * from where the budget stops the work. */
mssp_status integer_floors(number_pool_t *owner, problem_t *problem, const exact_mdp_t *teams,
                           mp_bitcnt_t bits, size_t length, integer_floor_t **out, mssp_error *err);

static inline mpz_srcptr integer_floor_at(const integer_floor_t *curves, uint32_t state,
                                          uint32_t step) {
    return step < curves->mdp->distance[state]
               ? curves->one
               : curves->lowest + (size_t)step * curves->mdp->states + state;
}

/* The same for an agent whose first move is `choice`. `step` must be positive. */
void integer_floor_after(const integer_floor_t *curves, uint32_t choice, uint32_t step, mpz_t out);

static inline void multiply_down(mpz_t out, const mpz_t a, const mpz_t b, mp_bitcnt_t bits) {
    mpz_mul(out, a, b);
    mpz_fdiv_q_2exp(out, out, bits);
}

#endif
