#include "agent/class_floor.h"

#include <string.h>

#include "agent/instants.h"

/* A smaller rise is rounding, and to leave it out only weakens the bound. */
static const double LEAST_RISE = 1e-13;

mssp_status free_floor_build(pool_t *owner, const mdp_t *mdp, window_t window, free_floor_t *out,
                             mssp_error *err) {
    *out =
        (free_floor_t){mdp, window, .floor = backward_new(owner, mdp, window.horizon, FROM_STARTS)};
    out->floor.keeps_rows_adjacent = true;
    backward_cover(&out->floor, window.horizon + 1);
    TRY(find_predecessors(owner, mdp, &out->predecessors, err));
    backward_run(&out->floor,
                 &(objective_t){.late_cost = 1, .least_chance = LEAST_RISE * LEAST_RISE});
    return MSSP_OK;
}

class_floor_t class_floor_new(pool_t *owner, const free_floor_t *free, size_t max_values) {
    return (class_floor_t){owner, free, max_values, POOL_NEW(owner, uint32_t, free->floor.entries),
                           .after = POOL_NEW(owner, double, window_size(free->window))};
}

/* The first deadline that can be met from a state and a time; the horizon if there is none. */
static uint32_t first_deadline(const free_floor_t *free, uint32_t state, size_t time) {
    return (uint32_t)fewer(time + free->mdp->distance[state], free->window.horizon);
}

static uint32_t *entry_number(const class_floor_t *floor, uint32_t state, uint32_t time) {
    const backward_t *free = &floor->free->floor;
    return &floor->entry_of[free->row[state] + (free->horizon - time)];
}

static const double *free_floors(const free_floor_t *free, uint32_t state) {
    return backward_entry(&free->floor, state, free->mdp->distance[state]);
}

/* From the first deadline on, which must be below the horizon. */
static const double *floors_of(const class_floor_t *floor, uint32_t state, uint32_t time) {
    uint32_t number = *entry_number(floor, state, time);
    const class_entry_t *entry = number > 0 ? &floor->entries.at[number - 1] : NULL;
    return entry && entry->has_changed ? floor->values.at + entry->values
                                       : free_floors(floor->free, state);
}

/* Sets floor->after to the floors after a choice, for the deadlines from `first` on. */
static void expect_floors(class_floor_t *floor, uint32_t time, uint32_t choice, uint32_t first) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t horizon = floor->free->window.horizon, count = horizon - first;
    size_t end = (size_t)time + mdp_duration(mdp, choice);
    double *restrict after = floor->after;
    uint32_t under_way = (uint32_t)(fewer(more(end, first), horizon) - first);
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

/* Later times come first, and within a tick the states that instant moves lead to. A cycle of
 * instant moves keeps its free floors. */
static void enqueue(class_floor_t *floor, uint32_t state, uint32_t time) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t component = mdp->instants ? mdp->instants->component[state] : NONE;
    if (time < mdp->earliest[state] ||
        first_deadline(floor->free, state, time) == floor->free->window.horizon ||
        (component != NONE && mdp->instants->is_cyclic[component]) ||
        *entry_number(floor, state, time) > 0 ||
        !VECTOR_PUSH(floor->owner, floor->entries, (class_entry_t){state, time, 0, false})) {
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

/* The Bellman backup of one pair. Keeps its floors if some rose, and returns whether they did. */
static bool back_up(class_floor_t *floor, class_entry_t *entry, bans_t bans) {
    const mdp_t *mdp = floor->free->mdp;
    uint32_t first = first_deadline(floor->free, entry->state, entry->time);
    uint32_t count = floor->free->window.horizon - first;
    if (!VECTOR_RESERVE(floor->owner, floor->values, count)) {
        return false;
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
                best[i] = least(best[i], floor->after[i]);
            }
        }
    }
    const double *free = free_floors(floor->free, entry->state);
    for (uint32_t i = 0; i < count && !entry->has_changed; i++) {
        entry->has_changed = best[i] > free[i] + LEAST_RISE;
    }
    entry->values = floor->values.count;
    floor->values.count += entry->has_changed ? count : 0;
    return entry->has_changed;
}

void class_floor_compute(class_floor_t *floor, bans_t bans) {
    for (size_t i = 0; i < floor->entries.count; i++) {
        *entry_number(floor, floor->entries.at[i].state, floor->entries.at[i].time) = 0;
    }
    floor->entries.count = floor->values.count = floor->queue.count = 0;
    for (uint32_t i = 0; i < bans.count; i++) {
        enqueue(floor, bans.at[i].state, bans.at[i].time);
    }
    while (floor->queue.count > 0 && floor->values.count < floor->max_values) {
        class_entry_t *entry = &floor->entries.at[heap_pop(&floor->queue).item];
        if (back_up(floor, entry, bans)) {
            enqueue_sources(floor, entry->state, entry->time, bans.is_useful);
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
    for (uint32_t i = 0; i < window.horizon - first; i++) {
        regret += weight[first - window.first + i] * (floor->after[i] - own[i]);
    }
    return regret;
}
