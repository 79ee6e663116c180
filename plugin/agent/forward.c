#include "agent/forward.h"

forward_scratch_t forward_scratch_new(pool_t *owner, size_t states) {
    return (forward_scratch_t){.owner = owner,
                               .mass = POOL_NEW(owner, double, states),
                               .is_entered = POOL_NEW(owner, bool, states),
                               .entered = POOL_NEW(owner, uint32_t, states + 1)};
}

void forward_start(forward_t *pass, forward_scratch_t *scratch, const mdp_t *mdp, uint32_t start) {
    pass->mdp = mdp;
    pass->time = 0;
    pass->survival = 1;
    pass->now.states.count = pass->now.mass.count = 0;
    if (VECTOR_PUSH(scratch->owner, pass->now.mass, 1)) {
        (void)VECTOR_PUSH(scratch->owner, pass->now.states, start);
    }
}

/* Moves what has entered into `out`, and returns its total. */
static double collect(forward_scratch_t *scratch, distribution_t *out) {
    size_t count = scratch->entered_count;
    double total = 0;
    out->states.count = out->mass.count = scratch->entered_count = 0;
    if (!VECTOR_RESERVE(scratch->owner, out->states, count) ||
        !VECTOR_RESERVE(scratch->owner, out->mass, count)) {
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t state = out->states.at[i] = scratch->entered[i];
        total += out->mass.at[i] = scratch->mass[state];
        scratch->mass[state] = 0;
        scratch->is_entered[state] = false;
    }
    out->states.count = out->mass.count = count;
    return total;
}

void forward_end_step(forward_t *pass, forward_scratch_t *scratch) {
    pass->survival = collect(scratch, &pass->now);
    pass->time++;
}
