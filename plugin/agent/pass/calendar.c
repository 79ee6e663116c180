#include "agent/pass/calendar.h"

#include <float.h>
#include <string.h>

#include "agent/pass/forward.h"

/* A move that lasts longer than there are lists is passed over until its time has come. */
enum { MAX_LISTS = 1 << 16 };

/* A ring is looked at in every tick, while an entry of a list costs some twenty times as much once.
 * So a way gets a ring once it has listed one outcome for so many of its ticks. */
enum { RING_TICKS_PER_LISTING = 16, MAX_RING_TICKS = 1 << 20 };

static void clear_rings(calendar_t *calendar) {
    for (size_t i = 0; i < calendar->busy_rings.count; i++) {
        ring_t *ring = &calendar->rings.at[calendar->busy_rings.at[i]];
        memset(ring->mass, 0, ((size_t)ring->mask + 1) * sizeof *ring->mass);
        ring->last = 0;
    }
    calendar->busy_rings.count = 0;
}

void calendar_clear(forward_t *pass, forward_scratch_t *scratch) {
    const mdp_t *mdp = pass->mdp;
    calendar_t *calendar = &pass->calendar;
    uint32_t lists = 2;
    while (lists <= mdp->longest_duration && lists < MAX_LISTS) {
        lists *= 2;
    }
    if (!calendar->lists) {
        calendar->lists = POOL_NEW(scratch->owner, uint32_t, lists);
        calendar->ways =
            mdp->spreads ? POOL_NEW(scratch->owner, way_record_t, (size_t)mdp->edges + mdp->choices)
                         : NULL;
    }
    if (calendar->lists) {
        memset(calendar->lists, 0xff, lists * sizeof *calendar->lists);
    }
    clear_rings(calendar);
    calendar->list_mask = lists - 1;
    calendar->unused = NONE;
    calendar->moves.count = calendar->count = 0;
    calendar->mass = widen(0);
    calendar->peak = calendar->change = 0;
}

static inline void list_move(calendar_t *calendar, pool_t *owner, pending_move_t move) {
    uint32_t at = calendar->unused;
    if (at != NONE) {
        calendar->unused = calendar->moves.at[at].next;
    } else if (VECTOR_PUSH(owner, calendar->moves, move)) {
        at = (uint32_t)calendar->moves.count - 1;
    } else {
        return;
    }
    uint32_t *list = &calendar->lists[move.end & calendar->list_mask];
    move.next = *list;
    calendar->moves.at[at] = move;
    *list = at;
    calendar->count++;
}

/* NULL if memory ran out. */
static ring_t *busy_ring(forward_t *pass, pool_t *owner, uint32_t choice, uint32_t way) {
    calendar_t *calendar = &pass->calendar;
    uint32_t *number = &calendar->ways[(size_t)way + choice].ring;
    if (*number == 0) {
        uint32_t size =
            2U << (31 - __builtin_clz(spread_latest(mdp_spread(pass->mdp, choice, way))));
        ring_t fresh = {POOL_NEW(owner, double, size), size - 1,
                        mdp_end_of_way(pass->mdp, choice, way), 0};
        if (!fresh.mass || !VECTOR_PUSH(owner, calendar->rings, fresh)) {
            return NULL;
        }
        *number = (uint32_t)calendar->rings.count;
    }
    ring_t *ring = &calendar->rings.at[*number - 1];
    return ring->last > 0 || VECTOR_PUSH(owner, calendar->busy_rings, *number - 1) ? ring : NULL;
}

ALWAYS_INLINE void add_run(double *restrict to, const double *restrict chance, size_t count,
                           double mass) {
    for (size_t k = 0; k < count; k++) {
        to[k] += MAX(mass * chance[k], DBL_MIN);
    }
}

VECTORISED(void, add_run_in,
           (double *restrict to, const double *restrict chance, size_t count, double mass),
           add_run(to, chance, count, mass));

static void add_to_ring(ring_t *ring, spread_t spread, uint32_t time, double mass,
                        vectors_t vectors) {
    ring->last = add_ticks(time, spread_latest(spread));
    if (!spread_is_dense(spread)) {
        for (uint32_t k = 0; k < spread.count; k++) {
            add_run(&ring->mass[(time + spread.ticks[k]) & ring->mask], &spread.chance[k], 1, mass);
        }
        return;
    }
    size_t first = (time + spread.ticks[0]) & ring->mask,
           before_wrap = MIN(spread.count, ring->mask + 1 - first);
    add_run_in[vectors](ring->mass + first, spread.chance, before_wrap, mass);
    add_run_in[vectors](ring->mass, spread.chance + before_wrap, spread.count - before_wrap, mass);
}

static void begin_way(forward_t *pass, forward_scratch_t *scratch, uint32_t choice, uint32_t way,
                      double mass) {
    spread_t spread = mdp_spread(pass->mdp, choice, way);
    way_record_t *record = &pass->calendar.ways[(size_t)way + choice];
    if (spread.count > 1 && spread_latest(spread) < MAX_RING_TICKS &&
        record->listed + spread.count > spread_latest(spread) / RING_TICKS_PER_LISTING) {
        ring_t *ring = busy_ring(pass, scratch->owner, choice, way);
        if (ring) {
            add_to_ring(ring, spread, pass->time, mass, scratch->budget->vectors);
        }
        scratch->work += 1 + spread.count / OUTCOMES_PER_EDGE;
        return;
    }
    for (uint32_t k = 0; k < spread.count; k++) {
        list_move(&pass->calendar, scratch->owner,
                  (pending_move_t){mass * spread.chance[k], choice, way,
                                   add_ticks(pass->time, spread.ticks[k]), NONE});
    }
    record->listed += spread.count;
    scratch->work += spread.count;
}

void calendar_begin_move(forward_t *pass, forward_scratch_t *scratch, uint32_t choice,
                         double mass) {
    const mdp_t *mdp = pass->mdp;
    if (choice == NONE || scratch->owner->failed) {
        pass->set_aside += mass;
        return;
    }
    pass->calendar.change += mass;
    if (!mdp_has_spread(mdp, choice)) {
        list_move(&pass->calendar, scratch->owner,
                  (pending_move_t){mass, choice, NONE, add_ticks(pass->time, mdp->duration[choice]),
                                   NONE});
        return;
    }
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        begin_way(pass, scratch, choice, way, mass);
    }
}

static void end_listed_moves(forward_t *pass, forward_scratch_t *scratch, uint32_t time) {
    calendar_t *calendar = &pass->calendar;
    for (uint32_t *link = &calendar->lists[time & calendar->list_mask]; *link != NONE;) {
        uint32_t at = *link;
        pending_move_t *move = &calendar->moves.at[at];
        if (move->end != time) {
            link = &move->next;
            budget_spend(scratch->budget, 1);
            continue;
        }
        if (move->way == NONE) {
            forward_send(scratch, pass->mdp, move->choice, move->mass);
        } else {
            forward_enter(scratch, mdp_end_of_way(pass->mdp, move->choice, move->way), move->mass);
        }
        calendar->change -= move->mass;
        calendar->count--;
        *link = move->next;
        *move = (pending_move_t){.choice = NONE, .next = calendar->unused};
        calendar->unused = at;
    }
}

static void turn_rings(calendar_t *calendar, forward_scratch_t *scratch, uint32_t time) {
    size_t kept = 0;
    for (size_t i = 0; i < calendar->busy_rings.count; i++) {
        ring_t *ring = &calendar->rings.at[calendar->busy_rings.at[i]];
        double *mass = &ring->mass[time & ring->mask];
        if (*mass > 0) {
            forward_enter(scratch, ring->state, *mass > VANISHING_CHANCE ? *mass : 0);
            calendar->change -= *mass;
            *mass = 0;
        }
        ring->last = ring->last > time ? ring->last : 0;
        calendar->busy_rings.at[kept] = calendar->busy_rings.at[i];
        kept += ring->last > 0;
    }
    scratch->work += calendar->busy_rings.count;
    calendar->busy_rings.count = kept;
}

void calendar_end_moves(forward_t *pass, forward_scratch_t *scratch) {
    end_listed_moves(pass, scratch, pass->time + 1);
    if (pass->calendar.busy_rings.count > 0) {
        turn_rings(&pass->calendar, scratch, pass->time + 1);
    }
}

static void sum_afresh(calendar_t *calendar, budget_t *budget) {
    size_t work = calendar->moves.count;
    calendar->mass = widen(0);
    for (size_t i = 0; i < calendar->moves.count; i++) {
        calendar->mass = wide_add_double(calendar->mass, calendar->moves.at[i].mass);
    }
    for (size_t i = 0; i < calendar->busy_rings.count; i++) {
        const ring_t *ring = &calendar->rings.at[calendar->busy_rings.at[i]];
        double sums[4] = {0}; /* a ring has at least four entries */
        for (size_t k = 0; k <= ring->mask; k += 4) {
            for (size_t j = 0; j < 4; j++) {
                sums[j] += ring->mass[k + j];
            }
        }
        calendar->mass = wide_add_double(calendar->mass, (sums[0] + sums[1]) + (sums[2] + sums[3]));
        work += ring->mask / 4;
    }
    budget_spend(budget, work);
    calendar->peak = narrow(calendar->mass);
}

/* Subtraction loses the digits of what is left, so the sum is renewed whenever it has halved. */
double calendar_mass(forward_t *pass, forward_scratch_t *scratch) {
    calendar_t *calendar = &pass->calendar;
    calendar->mass = wide_add_double(calendar->mass, calendar->change);
    calendar->change = 0;
    calendar->peak = MAX(calendar->peak, narrow(calendar->mass));
    if (narrow(calendar->mass) < calendar->peak / 2) {
        sum_afresh(calendar, scratch->budget);
    }
    return narrow(calendar->mass) > VANISHING_CHANCE ? narrow(calendar->mass) : 0;
}

static void visit_move(const forward_t *pass, pending_move_t move, mass_visitor_t *visit,
                       void *context) {
    const mdp_t *mdp = pass->mdp;
    uint32_t ticks = move.end - pass->time;
    if (move.way != NONE) {
        visit(context, move.mass, mdp_end_of_way(mdp, move.choice, move.way), ticks);
        return;
    }
    visit(context, move.mass * mdp->arrive[move.choice], NONE, ticks);
    for (uint32_t e = mdp->first_edge[move.choice]; e < mdp->first_edge[move.choice + 1]; e++) {
        visit(context, move.mass * mdp->probability[e], mdp->successor[e], ticks);
    }
}

void calendar_visit_mass(const forward_t *pass, mass_visitor_t *visit, void *context) {
    const calendar_t *calendar = &pass->calendar;
    for (size_t i = 0; i < calendar->moves.count; i++) {
        if (calendar->moves.at[i].choice != NONE) {
            visit_move(pass, calendar->moves.at[i], visit, context);
        }
    }
    for (size_t i = 0; i < calendar->busy_rings.count; i++) {
        const ring_t *ring = &calendar->rings.at[calendar->busy_rings.at[i]];
        for (uint32_t time = pass->time + 1; time <= ring->last; time++) {
            double mass = ring->mass[time & ring->mask];
            if (mass > 0) {
                visit(context, mass > VANISHING_CHANCE ? mass : 0, ring->state, time - pass->time);
            }
        }
    }
}
