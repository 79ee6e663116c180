#include "agent/pass/forward.h"

#include <string.h>

#include "agent/pass/forward_instants.h"

/* A move that lasts longer than there are lists is passed over until its time has come. */
enum { MAX_LISTS = 1 << 16 };

forward_scratch_t forward_scratch_new(pool_t *owner, size_t states, budget_t *budget) {
    return (forward_scratch_t){.owner = owner,
                               .budget = budget,
                               .mass = POOL_NEW(owner, double, states),
                               .is_entered = POOL_NEW(owner, bool, states),
                               .entered = POOL_NEW(owner, uint32_t, states + 1),
                               .states = states};
}

void forward_visit_mass(const forward_t *pass, mass_visitor_t *visit, void *context) {
    const mdp_t *mdp = pass->mdp;
    for (size_t i = 0; i < pass->now.states.count; i++) {
        visit(context, pass->now.mass.at[i], pass->now.states.at[i], 0);
    }
    for (size_t i = 0; i < pass->calendar.moves.count; i++) {
        pending_move_t move = pass->calendar.moves.at[i];
        if (move.choice == NONE) {
            continue;
        }
        visit(context, move.mass * mdp->arrive[move.choice], NONE, move.end - pass->time);
        for (uint32_t e = mdp->first_edge[move.choice]; e < mdp->first_edge[move.choice + 1]; e++) {
            visit(context, move.mass * mdp->probability[e], mdp->successor[e],
                  move.end - pass->time);
        }
    }
}

static void clear_calendar(calendar_t *calendar, pool_t *owner, const mdp_t *mdp) {
    uint32_t lists = 2;
    while (lists <= mdp->longest_duration && lists < MAX_LISTS) {
        lists *= 2;
    }
    if (!calendar->lists || calendar->list_mask + 1 != lists) {
        pool_drop(owner, calendar->lists);
        calendar->lists = POOL_NEW(owner, uint32_t, lists);
    }
    if (calendar->lists) {
        memset(calendar->lists, 0xff, lists * sizeof *calendar->lists);
    }
    calendar->list_mask = lists - 1;
    calendar->unused = NONE;
}

void forward_start(forward_t *pass, forward_scratch_t *scratch, const mdp_t *mdp, uint32_t start) {
    *pass = (forward_t){.mdp = mdp,
                        .now = pass->now,
                        .calendar = {pass->calendar.moves, pass->calendar.lists,
                                     .list_mask = pass->calendar.list_mask},
                        .unarrived = 1};
    pass->now.states.count = pass->now.mass.count = pass->calendar.moves.count = 0;
    if (mdp->duration) {
        clear_calendar(&pass->calendar, scratch->owner, mdp);
    }
    if (VECTOR_PUSH(scratch->owner, pass->now.mass, 1)) {
        (void)VECTOR_PUSH(scratch->owner, pass->now.states, start);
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
    pass->unarrived = total + narrow(pass->calendar.mass) + pass->set_aside;
}

void forward_begin_move(forward_t *pass, forward_scratch_t *scratch, uint32_t choice, double mass) {
    calendar_t *calendar = &pass->calendar;
    if (choice == NONE) {
        pass->set_aside += mass;
        return;
    }
    uint32_t at = calendar->unused, end = add_ticks(pass->time, pass->mdp->duration[choice]);
    if (at != NONE) {
        calendar->unused = calendar->moves.at[at].next;
    } else if (VECTOR_PUSH(scratch->owner, calendar->moves, (pending_move_t){0})) {
        at = (uint32_t)calendar->moves.count - 1;
    } else {
        return;
    }
    uint32_t *list = &calendar->lists[end & calendar->list_mask];
    calendar->moves.at[at] = (pending_move_t){mass, choice, end, *list};
    *list = at;
    calendar->count++;
    calendar->mass = wide_add_double(calendar->mass, mass);
}

static void end_moves(forward_t *pass, forward_scratch_t *scratch, uint32_t time) {
    calendar_t *calendar = &pass->calendar;
    for (uint32_t *link = &calendar->lists[time & calendar->list_mask]; *link != NONE;) {
        uint32_t at = *link;
        pending_move_t *move = &calendar->moves.at[at];
        if (move->end != time) {
            link = &move->next;
            budget_spend(scratch->budget, 1);
            continue;
        }
        forward_send(scratch, pass->mdp, move->choice, move->mass);
        calendar->mass = wide_add_double(calendar->mass, -move->mass);
        calendar->count--;
        *link = move->next;
        *move = (pending_move_t){.choice = NONE, .next = calendar->unused};
        calendar->unused = at;
    }
}

/* Subtraction loses the digits of what is left, so the sum is renewed whenever it has halved. */
static void renew_pending_mass(calendar_t *calendar, budget_t *budget) {
    calendar->peak = MAX(calendar->peak, narrow(calendar->mass));
    if (narrow(calendar->mass) >= calendar->peak / 2) {
        return;
    }
    budget_spend(budget, calendar->moves.count);
    calendar->mass = widen(0);
    for (size_t i = 0; i < calendar->moves.count; i++) {
        calendar->mass = wide_add_double(calendar->mass, calendar->moves.at[i].mass);
    }
    calendar->peak = narrow(calendar->mass);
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
            forward_begin_move(pass, scratch, policy_choice(policy, now->states.at[i], mass), mass);
        }
    }
    renew_pending_mass(&pass->calendar, scratch->budget);
    double survival = narrow(pass->calendar.mass) + pass->set_aside;
    end_moves(pass, scratch, pass->time + 1);
    renew_pending_mass(&pass->calendar, scratch->budget);
    forward_end_step(pass, scratch);
    return survival;
}
