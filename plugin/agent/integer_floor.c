#include "agent/integer_floor.h"

void integer_floor_after(const integer_floor_t *curves, uint32_t choice, uint32_t step, mpz_t out) {
    const mdp_t *mdp = curves->mdp;
    mpz_set_ui(out, 0);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        mpz_addmul(out, curves->probability + e,
                   integer_floor_at(curves, mdp->successor[e], step - 1));
    }
    mpz_fdiv_q_2exp(out, out, curves->bits);
}

static void fill_step(integer_floor_t *curves, uint32_t step, mpz_t after) {
    const mdp_t *mdp = curves->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        mpz_ptr lowest = curves->lowest + (size_t)step * mdp->states + s;
        for (uint32_t c = mdp->first_choice[s];
             step >= mdp->distance[s] && c < mdp->first_choice[s + 1]; c++) {
            integer_floor_after(curves, c, step, after);
            if (c == mdp->first_choice[s] || mpz_cmp(after, lowest) < 0) {
                mpz_set(lowest, after);
            }
        }
    }
}

integer_floor_t integer_floor_build(number_pool_t *owner, const exact_mdp_t *exact,
                                    mp_bitcnt_t bits, uint32_t length, budget_t *budget) {
    const mdp_t *mdp = exact->mdp;
    integer_floor_t curves = {.mdp = mdp, .bits = bits, .length = length};
    curves.probability = new_integers(owner, mdp->edges);
    curves.lowest = new_integers(owner, (size_t)length * mdp->states);
    curves.one = new_integers(owner, 1);
    mpz_ptr after = new_integers(owner, 1);
    if (owner->memory.failed) {
        return curves;
    }
    mpz_setbit(curves.one, bits);
    for (uint32_t e = 0; e < mdp->edges; e++) {
        scale_down(curves.probability + e, exact->probability + e, bits);
    }
    for (uint32_t step = 1; step < length && !budget_spend(budget, 30 * (size_t)mdp->edges);
         step++) {
        fill_step(&curves, step, after);
    }
    return curves;
}
