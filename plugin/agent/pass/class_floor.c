#include "agent/pass/class_floor.h"

#include <string.h>

/* A smaller rise is rounding, and to leave it out only weakens the bound. */
static const double LEAST_RISE = 1e-13;

/* A fraction of a second. With long spreads this ends a class before its memory does. */
enum { MAX_CLASS_WORK = 1 << 30 };

/* Of solving a cycle for one deadline, in the units of `work`. */
enum { CYCLE_MEMBER_WORK = 1200 };

mssp_status free_floor_build(pool_t *owner, const mdp_t *mdp, window_t window, budget_t *budget,
                             free_floor_t *out, mssp_error *err) {
    backward_t *floor = backward_new(owner, mdp, window.horizon, FROM_STARTS_AS_ROWS, budget);
    costs_t costs = {.late_cost = 1, .least_chance = LEAST_RISE * LEAST_RISE};
    *out =
        (free_floor_t){mdp, window, .floor = floor && backward_run(floor, &costs) ? floor : NULL};
    return find_predecessors(owner, mdp, &out->predecessors, err);
}

class_floor_t class_floor_new(pool_t *owner, const free_floor_t *free, size_t max_values,
                              budget_t *budget) {
    const mdp_t *mdp = free->mdp;
    return (class_floor_t){owner,
                           free,
                           max_values,
                           POOL_NEW(owner, uint32_t, backward_pairs(free->floor)),
                           .after = POOL_NEW(owner, double, free->window.horizon),
                           .vectors = budget->vectors,
                           .cycles = mdp->instants ? cycle_solver_new(owner, mdp, budget)
                                                   : (cycle_solver_t){0}};
}

/* The first deadline that can be met from a state and a time; the horizon if there is none. */
static uint32_t first_deadline(const free_floor_t *free, uint32_t state, size_t time) {
    return (uint32_t)MIN(time + free->mdp->distance[state], free->window.horizon);
}

static uint32_t *entry_number(const class_floor_t *floor, uint32_t state, uint32_t time) {
    const free_floor_t *free = floor->free;
    return &floor->entry_of[backward_pair(free->floor, state, free->window.horizon - time)];
}

/* From the first deadline on, which must be below the horizon. */
static const double *floors_of(const class_floor_t *floor, uint32_t state, uint32_t time) {
    uint32_t number = *entry_number(floor, state, time);
    const class_entry_t *entry = number > 0 ? &floor->entries.at[number - 1] : NULL;
    return entry && entry->has_changed ? floor->values.at + entry->values
                                       : backward_row(floor->free->floor, state);
}

/* Adds to floor->after the outcomes of a spread that have not ended by each deadline. */
static void add_late_arrivals(class_floor_t *floor, spread_t spread, uint32_t time,
                              uint32_t first) {
    uint32_t count = floor->free->window.horizon - first, i = 0;
    for (uint32_t k = spread_count_within(spread, (int64_t)first - time);
         k < spread.count && i < count; k++) {
        double later = spread_later(spread, k).chance;
        for (size_t end = MIN((size_t)time + spread.ticks[k] - first, count); i < end; i++) {
            floor->after[i] += later;
        }
    }
}

/* Adds to floor->after an outcome that enters a state at the time `end`. */
ALWAYS_INLINE void add_outcome(class_floor_t *floor, uint32_t state, size_t end, double chance,
                               uint32_t first) {
    double *restrict after = floor->after;
    size_t count = floor->free->window.horizon - first,
           late = first_deadline(floor->free, state, end) - first;
    for (size_t i = 0; i < late; i++) {
        after[i] += chance;
    }
    const double *restrict next = late < count ? floors_of(floor, state, (uint32_t)end) : NULL;
    for (size_t i = late; next && i < count; i++) {
        after[i] += chance * next[i - late];
    }
    floor->work += count + 16;
}

ALWAYS_INLINE void sum_outcomes(class_floor_t *floor, uint32_t time, uint32_t choice,
                                uint32_t first) {
    const mdp_t *mdp = floor->free->mdp;
    memset(floor->after, 0, (floor->free->window.horizon - first) * sizeof *floor->after);
    add_late_arrivals(floor, mdp_spread(mdp, choice, mdp->first_edge[choice + 1]), time, first);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        spread_t spread = mdp_spread(mdp, choice, e);
        for (uint32_t k = 0; k < spread.count; k++) {
            add_outcome(floor, mdp->successor[e], (size_t)time + spread.ticks[k], spread.chance[k],
                        first);
        }
    }
}

VECTORISED(void, sum_outcomes_in,
           (class_floor_t * floor, uint32_t time, uint32_t choice, uint32_t first),
           sum_outcomes(floor, time, choice, first));

/* Sets floor->after to the floors after a choice, for the deadlines from `first` on. */
static void expect_floors(class_floor_t *floor, uint32_t time, uint32_t choice, uint32_t first) {
    sum_outcomes_in[floor->vectors](floor, time, choice, first);
}

/* Later times come first, and within a tick the states that instant moves lead to. */
static void enqueue(class_floor_t *floor, uint32_t state, uint32_t time) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t component = mdp->instants ? mdp->instants->component[state] : NONE;
    if (time < mdp->earliest[state] ||
        first_deadline(floor->free, state, time) == floor->free->window.horizon ||

        *entry_number(floor, state, time) > 0 ||
        !VECTOR_PUSH(floor->owner, floor->entries, (class_entry_t){.state = state, .time = time})) {
        return;
    }
    *entry_number(floor, state, time) = (uint32_t)floor->entries.count;
    double order = component == NONE ? 0 : (component + 1.0) / (mdp->instants->count + 1.0);
    heap_push(floor->owner, &floor->queue, order - time, (uint32_t)floor->entries.count - 1);
}

/* The moves that take an edge and end at `time`. */
static void enqueue_beginnings(class_floor_t *floor, uint32_t state, spread_t spread,
                               uint32_t time) {
    for (uint32_t k = 0; k < spread.count && spread.ticks[k] <= time; k++) {
        enqueue(floor, state, time - spread.ticks[k]);
    }
}

static void enqueue_sources(class_floor_t *floor, uint32_t state, uint32_t time,
                            const bool *is_useful) {
    const mdp_t *mdp = floor->free->mdp;
    const predecessors_t *into = &floor->free->predecessors;
    for (uint32_t i = into->first[state]; i < into->first[state + 1]; i++) {
        uint32_t choice = into->choice[i];
        if (!is_useful || is_useful[choice]) {
            enqueue_beginnings(floor, into->state_of[choice],
                               mdp_spread(mdp, choice, into->edge[i]), time);
        }
    }
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (mdp->successor[e] == state) {
                enqueue_beginnings(floor, state, mdp_spread(mdp, c, e), time);
            }
        }
    }
}

static bool has_risen(const class_floor_t *floor, const class_entry_t *entry, uint32_t count) {
    const double *own = floor->values.at + entry->values;
    const double *free = backward_row(floor->free->floor, entry->state);
    for (uint32_t i = 0; i < count; i++) {
        if (own[i] > free[i] + LEAST_RISE) {
            return true;
        }
    }
    return false;
}

/* The Bellman backup of one pair. It keeps its floors if some rose. */
static void back_up(class_floor_t *floor, class_entry_t *entry, bans_t bans) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t first = first_deadline(floor->free, entry->state, entry->time);
    uint32_t count = floor->free->window.horizon - first;
    if (!VECTOR_RESERVE(floor->owner, floor->values, count)) {
        return;
    }
    double *restrict best = floor->values.at + floor->values.count;
    for (uint32_t i = 0; i < count; i++) {
        best[i] = 1;
    }
    bans = bans_at(bans, entry->time);
    for (uint32_t c = mdp->first_choice[entry->state]; c < mdp->first_choice[entry->state + 1];
         c++) {
        if (!is_banned(bans, entry->time, c)) {
            expect_floors(floor, entry->time, c, first);
            for (uint32_t i = 0; i < count; i++) {
                best[i] = MIN(best[i], floor->after[i]);
            }
        }
    }
    entry->values = floor->values.count;
    entry->has_changed = has_risen(floor, entry, count);
    floor->values.count += entry->has_changed ? count : 0;
}

static class_entry_t *entry_at(const class_floor_t *floor, uint32_t state, uint32_t time) {
    return &floor->entries.at[*entry_number(floor, state, time) - 1];
}

/* Gives the members of a cycle floors of 0, so that those after a choice leave out its edges to
 * them, and lists the floors after each of their choices. */
static void list_cycle_costs(class_floor_t *floor, uint32_t component, uint32_t time, bans_t bans) {
    const mdp_t *mdp = floor->free->mdp;
    const uint32_t *members = component_members(mdp->instants, component);
    const uint32_t *end = members + component_size(mdp->instants, component);
    uint32_t first = first_deadline(floor->free, *members, time),
             count = floor->free->window.horizon - first;
    for (const uint32_t *member = members; member < end; member++) {
        enqueue(floor, *member, time);
        if (floor->owner->failed || !VECTOR_RESERVE(floor->owner, floor->values, count)) {
            return;
        }
        *entry_at(floor, *member, time) =
            (class_entry_t){*member, time, floor->values.count, true, true};
        memset(floor->values.at + floor->values.count, 0, count * sizeof(double));
        floor->values.count += count;
    }
    floor->cycle_costs.count = 0;
    for (const uint32_t *member = members; member < end; member++) {
        for (uint32_t c = mdp->first_choice[*member]; c < mdp->first_choice[*member + 1]; c++) {
            expect_floors(floor, time, c, first);
            for (uint32_t i = 0; i < count; i++) {
                (void)VECTOR_PUSH(floor->owner, floor->cycle_costs,
                                  is_banned(bans, time, c) ? INFINITY : floor->after[i]);
            }
        }
    }
}

/* The Bellman backup of a whole cycle of instant moves at one time, a deadline at a time. After a
 * stop the floors that are left stay 0, and do not count as risen. */
static void back_up_cycle(class_floor_t *floor, uint32_t component, uint32_t time, bans_t bans) {
    const mdp_t *mdp = floor->free->mdp;
    const uint32_t *members = component_members(mdp->instants, component);
    const uint32_t *end = members + component_size(mdp->instants, component);
    uint32_t count = floor->free->window.horizon - first_deadline(floor->free, *members, time);
    list_cycle_costs(floor, component, time, bans_at(bans, time));
    bool is_solved = !floor->owner->failed;
    for (uint32_t i = 0; i < count && is_solved; i++) {
        const double *cost = floor->cycle_costs.at + i;
        for (const uint32_t *member = members; member < end; member++) {
            for (uint32_t c = mdp->first_choice[*member]; c < mdp->first_choice[*member + 1];
                 c++, cost += count) {
                floor->cycles.cost[c] = *cost;
            }
        }
        is_solved = cycle_solve(&floor->cycles, component, 0);
        floor->work += CYCLE_MEMBER_WORK * (size_t)(end - members);
        for (const uint32_t *member = members; member < end; member++) {
            floor->values.at[entry_at(floor, *member, time)->values + i] =
                MIN(floor->cycles.value[*member], 1);
        }
    }
    for (const uint32_t *member = members; member < end && !floor->owner->failed; member++) {
        class_entry_t *entry = entry_at(floor, *member, time);
        entry->has_changed = is_solved && has_risen(floor, entry, count);
    }
}

void class_floor_compute(class_floor_t *floor, bans_t bans) {
    for (size_t i = 0; i < floor->entries.count; i++) {
        *entry_number(floor, floor->entries.at[i].state, floor->entries.at[i].time) = 0;
    }
    floor->entries.count = floor->values.count = floor->queue.count = 0;
    for (uint32_t i = 0; i < bans.count; i++) {
        enqueue(floor, bans.at[i].state, bans.at[i].time);
    }
    size_t most_work = floor->work + MAX_CLASS_WORK;
    while (floor->queue.count > 0 && floor->values.count < floor->max_values &&
           floor->work < most_work && !floor->owner->failed) {
        uint32_t number = heap_pop(&floor->queue).item;
        class_entry_t next = floor->entries.at[number];
        uint32_t cycle = cycle_of(floor->free->mdp, next.state);
        if (cycle == NONE) {
            back_up(floor, &floor->entries.at[number], bans);
        } else if (!next.is_solved) {
            back_up_cycle(floor, cycle, next.time, bans);
        }
        if (floor->entries.at[number].has_changed) {
            enqueue_sources(floor, next.state, next.time, bans.is_useful);
        }
    }
}

void class_floor_curve(const class_floor_t *floor, uint32_t start, double *out) {
    window_t window = floor->free->window;
    uint32_t first = first_deadline(floor->free, start, 0);
    for (uint32_t deadline = window.first; deadline < window.horizon; deadline++) {
        out[deadline - window.first] =
            deadline < first ? 1 : floors_of(floor, start, 0)[deadline - first];
    }
}

double class_floor_regret(class_floor_t *floor, const double *weight, uint32_t state, uint32_t time,
                          uint32_t choice) {
    window_t window = floor->free->window;
    uint32_t first = first_deadline(floor->free, state, time);
    if (first == window.horizon) {
        return 0;
    }
    expect_floors(floor, time, choice, first);
    const double *own = floors_of(floor, state, time);
    double regret = 0;
    for (uint32_t i = (uint32_t)MAX(window.first, first) - first; i < window.horizon - first; i++) {
        regret += weight[first + i - window.first] * (floor->after[i] - own[i]);
    }
    return regret;
}
