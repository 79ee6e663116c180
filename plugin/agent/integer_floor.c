#include "agent/integer_floor.h"

#include "agent/instants.h"

/* For each tick and cycle of instant moves. Fewer would only weaken the floor. */
enum { MAX_SWEEPS = 64, EDGE_WORK = 30 };

void integer_floor_after(const integer_floor_t *curves, uint32_t choice, uint32_t step, mpz_t out) {
    const mdp_t *mdp = curves->mdp;
    uint32_t duration = mdp_duration(mdp, choice);
    if (step < duration) {
        mpz_set(out, curves->one);
        return;
    }
    mpz_set_ui(out, 0);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        mpz_addmul(out, curves->probability + e,
                   integer_floor_at(curves, mdp->successor[e], step - duration));
    }
    mpz_fdiv_q_2exp(out, out, curves->bits);
}

typedef struct {
    integer_floor_t *curves;
    budget_t *budget;
    mpz_ptr after, least;
} filling_t;

/* Returns whether the state's floor rose. */
static bool fill_state(const filling_t *filling, uint32_t state, uint32_t step) {
    const mdp_t *mdp = filling->curves->mdp;
    uint32_t first = mdp->first_choice[state], end = mdp->first_choice[state + 1];
    if (step < mdp->distance[state]) {
        return false;
    }
    for (uint32_t c = first; c < end; c++) {
        integer_floor_after(filling->curves, c, step, filling->after);
        if (c == first || mpz_cmp(filling->after, filling->least) < 0) {
            mpz_swap(filling->least, filling->after);
        }
    }
    budget_spend(filling->budget,
                 EDGE_WORK * (size_t)(mdp->first_edge[end] - mdp->first_edge[first]));
    mpz_ptr lowest = filling->curves->lowest + (size_t)step * mdp->states + state;
    bool rose = mpz_cmp(filling->least, lowest) > 0;
    mpz_set(lowest, filling->least);
    return rose;
}

static void fill_component(const filling_t *filling, uint32_t component, uint32_t step) {
    const instants_t *instants = filling->curves->mdp->instants;
    bool rose = true;
    for (int sweeps = instants->is_cyclic[component] ? MAX_SWEEPS : 1; sweeps > 0 && rose;
         sweeps--) {
        rose = false;
        for (uint32_t i = instants->first[component]; i < instants->first[component + 1]; i++) {
            rose |= fill_state(filling, instants->members[i], step);
        }
    }
}

static void fill_step(const filling_t *filling, uint32_t step) {
    const mdp_t *mdp = filling->curves->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (!mdp->instants || mdp->instants->component[s] == NONE) {
            fill_state(filling, s, step);
        }
    }
    for (uint32_t i = 0; mdp->instants && i < mdp->instants->count; i++) {
        fill_component(filling, i, step);
    }
}

integer_floor_t integer_floor_build(number_pool_t *owner, const exact_mdp_t *exact,
                                    mp_bitcnt_t bits, uint32_t length, budget_t *budget) {
    const mdp_t *mdp = exact->mdp;
    integer_floor_t curves = {.mdp = mdp, .bits = bits, .length = length};
    curves.probability = new_integers(owner, mdp->edges);
    curves.lowest = new_integers(owner, (size_t)length * mdp->states);
    curves.one = new_integers(owner, 1);
    filling_t filling = {&curves, budget, new_integers(owner, 1), new_integers(owner, 1)};
    if (owner->memory.failed) {
        return curves;
    }
    mpz_setbit(curves.one, bits);
    for (uint32_t e = 0; e < mdp->edges; e++) {
        scale_down(curves.probability + e, exact->probability + e, bits);
    }
    for (uint32_t step = 0; step < length && !budget_spend(budget, mdp->states); step++) {
        fill_step(&filling, step);
    }
    return curves;
}
