#include "agent/integer_floor.h"

enum { MAX_BYTES = 1 << 28, BYTES_PER_INTEGER = 48 };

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

static void build_floor(number_pool_t *owner, budget_t *budget, const exact_mdp_t *exact,
                        integer_floor_t *curves) {
    const mdp_t *mdp = exact->mdp;
    curves->probability = new_integers(owner, mdp->edges);
    curves->lowest = new_integers(owner, (size_t)curves->length * mdp->states);
    curves->one = new_integers(owner, 1);
    mpz_ptr after = new_integers(owner, 1);
    if (owner->memory.failed) {
        return;
    }
    mpz_setbit(curves->one, curves->bits);
    for (uint32_t e = 0; e < mdp->edges; e++) {
        scale_down(curves->probability + e, exact->probability + e, curves->bits);
    }
    for (uint32_t step = 1; step < curves->length && !budget_spend(budget, 30 * (size_t)mdp->edges);
         step++) {
        fill_step(curves, step, after);
    }
}

mssp_status integer_floors(number_pool_t *owner, problem_t *problem, const exact_mdp_t *teams,
                           mp_bitcnt_t bits, size_t length, integer_floor_t **out,
                           mssp_error *err) {
    size_t step_bytes = 1;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        step_bytes += problem->teams[t].mdp.states * (BYTES_PER_INTEGER + bits / 4);
    }
    length = more(fewer(length, fewer(MAX_BYTES, problem->budget.memory / 4) / step_bytes), 1);
    *out = POOL_NEW(&owner->memory, integer_floor_t, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !owner->memory.failed; t++) {
        (*out)[t] =
            (integer_floor_t){.mdp = teams[t].mdp, .bits = bits, .length = (uint32_t)length};
        build_floor(owner, &problem->budget, &teams[t], &(*out)[t]);
    }
    return owner->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
