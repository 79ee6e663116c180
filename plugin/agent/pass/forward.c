#include "agent/pass/forward.h"

#include "agent/pass/forward_instants.h"

forward_scratch_t forward_scratch_new(pool_t *owner, size_t states, budget_t *budget) {
    return (forward_scratch_t){.owner = owner,
                               .budget = budget,
                               .mass = POOL_NEW(owner, double, states),
                               .is_entered = POOL_NEW(owner, bool, states),
                               .entered = POOL_NEW(owner, uint32_t, states + 1),
                               .states = states};
}

void forward_visit_mass(const forward_t *pass, mass_visitor_t *visit, void *context) {
    for (size_t i = 0; i < pass->now.states.count; i++) {
        visit(context, pass->now.mass.at[i], pass->now.states.at[i], 0);
    }
    calendar_visit_mass(pass, visit, context);
}

void forward_start(forward_t *pass, forward_scratch_t *scratch, const mdp_t *mdp, uint32_t start) {
    *pass = (forward_t){.mdp = mdp, .now = pass->now, .calendar = pass->calendar};
    pass->now.states.count = pass->now.mass.count = 0;
    if (mdp->duration) {
        calendar_clear(pass, scratch);
    }
    if (start != NONE) {
        forward_add(pass, scratch, start, 1);
    }
}

void forward_add(forward_t *pass, forward_scratch_t *scratch, uint32_t state, double mass) {
    pass->unarrived += mass;
    if (VECTOR_PUSH(scratch->owner, pass->now.mass, mass)) {
        (void)VECTOR_PUSH(scratch->owner, pass->now.states, state);
    }
}

void forward_end_step(forward_t *pass, forward_scratch_t *scratch) {
    distribution_t *now = &pass->now;
    size_t count = scratch->entered_count;
    double total = 0;
    now->states.count = now->mass.count = scratch->entered_count = 0;
    pass->time++;
    pass->arrived += pass->arriving;
    pass->arriving = scratch->arriving;
    scratch->arriving = 0;
    if (!VECTOR_RESERVE(scratch->owner, now->states, count) ||
        !VECTOR_RESERVE(scratch->owner, now->mass, count)) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t state = now->states.at[i] = scratch->entered[i];
        total += now->mass.at[i] = scratch->mass[state];
        scratch->mass[state] = 0;
        scratch->is_entered[state] = false;
    }
    now->states.count = now->mass.count = count;
    pass->unarrived =
        total + (pass->mdp->duration ? calendar_mass(pass, scratch) : 0) + pass->set_aside;
}

double forward_timed_step(forward_t *pass, forward_scratch_t *scratch, const policy_t *policy) {
    const distribution_t *now = &pass->now;
    if (scratch->owner->failed) {
        pass->time++;
        return 0;
    }
    if (pass->mdp->instants) {
        forward_instant_moves(pass, scratch, policy);
    } else {
        for (size_t i = 0; i < now->states.count; i++) {
            double mass = now->mass.at[i] > VANISHING_CHANCE ? now->mass.at[i] : 0;
            calendar_begin_move(pass, scratch, policy_choice(policy, now->states.at[i], mass),
                                mass);
        }
    }
    double survival = calendar_mass(pass, scratch) + pass->set_aside;
    calendar_end_moves(pass, scratch);
    forward_end_step(pass, scratch);
    return survival;
}
