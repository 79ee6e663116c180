#include "agent/pass/class_floor.h"

#include <string.h>

/* A smaller rise is rounding, and to leave it out only weakens the bound. */
static const double LEAST_RISE = 1e-13;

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

/* Sets floor->after to the floors after a choice, for the deadlines from `first` on. */
static void expect_floors(class_floor_t *floor, uint32_t time, uint32_t choice, uint32_t first) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t horizon = floor->free->window.horizon, count = horizon - first;
    size_t end = (size_t)time + mdp_duration(mdp, choice);
    double *restrict after = floor->after;
    uint32_t under_way = (uint32_t)(MIN(MAX(end, first), horizon) - first);
    for (uint32_t i = 0; i < count; i++) {
        after[i] = i < under_way ? mdp->arrive[choice] : 0;
    }
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        uint32_t late = first_deadline(floor->free, mdp->successor[e], end) - first;
        double probability = mdp->probability[e];
        for (uint32_t i = 0; i < late; i++) {
            after[i] += probability;
        }
        const double *restrict next =
            late < count ? floors_of(floor, mdp->successor[e], (uint32_t)end) : NULL;
        for (uint32_t i = late; next && i < count; i++) {
            after[i] += probability * next[i - late];
        }
        floor->work += count + 16;
    }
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

static void enqueue_sources(class_floor_t *floor, uint32_t state, uint32_t time,
                            const bool *is_useful) {
    const mdp_t *mdp = floor->free->mdp;
    const predecessors_t *into = &floor->free->predecessors;
    for (uint32_t i = into->first[state]; i < into->first[state + 1]; i++) {
        uint32_t duration = mdp_duration(mdp, into->choice[i]);
        if (duration <= time && (!is_useful || is_useful[into->choice[i]])) {
            enqueue(floor, into->state_of[into->choice[i]], time - duration);
        }
    }
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (mdp->successor[e] == state && mdp_duration(mdp, c) <= time) {
                enqueue(floor, state, time - mdp_duration(mdp, c));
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
    while (floor->queue.count > 0 && floor->values.count < floor->max_values &&
           !floor->owner->failed) {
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
