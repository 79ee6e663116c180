#include "exhaustive/gauge.h"

#include <string.h>

#include "exact/floor.h"
#include "response/replier.h"

enum { SPARE_STEPS = 12, SLOW_STEPS = 256, MAX_CELLS = 1 << 24 };
static const amount ONE = (amount)1 << FRACTION_BITS;

static amount times(amount a, amount b) {
    return (amount)(__extension__(unsigned __int128) a * b >> FRACTION_BITS);
}

static amount amount_of(const mpz_t integer) {
    return (amount)mpz_get_d(integer);
}

static amount *row_of(const gauge *bounds, amount *table, uint32_t place) {
    return table + (size_t)place * window_size(bounds->span);
}

static const squad *squad_at(const gauge *bounds, uint32_t place) {
    return &bounds->task->squads[bounds->task->squad_of[bounds->order[place]]];
}

static void multiply_floors(gauge *bounds, const integer_floor *floors) {
    uint32_t last = bounds->task->agents - 1;
    for (uint32_t t = 0; t < window_size(bounds->span); t++) {
        uint32_t step = bounds->span.first + t;
        bounds->before[t] = row_of(bounds, bounds->after, last)[t] = ONE;
        for (uint32_t place = last; place > 0; place--) {
            const squad *group = squad_at(bounds, place);
            amount lowest =
                step < floors->length
                    ? amount_of(integer_floor_at(&floors[group->team], group->start, step))
                    : 0;
            row_of(bounds, bounds->after, place - 1)[t] =
                times(row_of(bounds, bounds->after, place)[t], lowest);
        }
    }
}

mssp_status gauge_open(gauge *bounds, problem *task, const odds *teams, const uint32_t *order,
                       const appraisal *baseline, mssp_error *err) {
    size_t first = earliest_arrival(task), moments = 0;
    size_t horizon = baseline->slow ? first + SLOW_STEPS : (size_t)baseline->horizon + SPARE_STEPS;
    window span = affordable_window(task, fewer(horizon, first + MAX_CELLS / task->agents));
    *bounds = (gauge){.task = task, .order = order, .span = span};
    pool *owner = &bounds->owner.memory;
    integer_floor *floors = NULL;
    bounds->lines = POOL_NEW(owner, timeline, task->team_count);
    bounds->probability = POOL_NEW(owner, amount *, task->team_count);
    TRY(integer_floors(&bounds->owner, task, teams, FRACTION_BITS, span.horizon, &floors, err));
    for (uint32_t t = 0; t < task->team_count; t++) {
        bounds->probability[t] = POOL_NEW(owner, amount, task->teams[t].field.edges);
        TRY(timeline_build(owner, &task->teams[t], span, &bounds->lines[t], err));
        for (uint32_t e = 0; e < task->teams[t].field.edges; e++) {
            bounds->probability[t][e] = amount_of(floors[t].probability + e);
        }
        moments = more(moments, bounds->lines[t].moments.count);
    }
    bounds->before = POOL_NEW(owner, amount, ((size_t)task->agents + 1) * window_size(span));
    bounds->after = POOL_NEW(owner, amount, (size_t)task->agents * window_size(span));
    bounds->cost = POOL_NEW(owner, amount, moments);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    multiply_floors(bounds, floors);
    return MSSP_OK;
}

static amount cheapest_choice(const gauge *bounds, uint32_t team_index, moment at,
                              uint32_t decided) {
    const timeline *line = &bounds->lines[team_index];
    const arena *field = &line->side->field;
    const uint32_t *first = &field->first_choice[at.state];
    const uint32_t *next = line->next.at + at.first_edge;
    uint32_t base = field->first_edge[first[0]], end = decided == NONE ? first[1] : decided + 1;
    amount best = UINT64_MAX;
    for (uint32_t c = decided == NONE ? first[0] : decided; c < end; c++) {
        amount cost = 0;
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            cost += times(bounds->probability[team_index][e], bounds->cost[next[e - base]]);
        }
        best = cost < best ? cost : best;
    }
    return best;
}

static void spend(gauge *bounds, const timeline *line) {
    size_t work = line->next.count + line->moments.count + window_size(bounds->span);
    bounds->work += work;
    budget_spend(&bounds->task->limits, work);
}

/* Rounds down, as the conversion and the addition each may have rounded up. */
static double double_below(uint32_t whole, amount fraction) {
    return nextafter(nextafter(whole + ldexp((double)fraction, -FRACTION_BITS), 0), 0);
}

double gauge_bound(gauge *bounds, uint32_t place, const uint32_t *rule) {
    const squad *group = squad_at(bounds, place);
    const timeline *line = &bounds->lines[group->team];
    const amount *before = row_of(bounds, bounds->before, place),
                 *after = row_of(bounds, bounds->after, place);
    window span = bounds->span;
    amount weight = 0, until_horizon = 0;
    uint32_t step = span.horizon;
    for (size_t index = line->moments.count; index-- > 0;) {
        moment at = line->moments.at[index];
        while (step > at.step) {
            step--;
            weight =
                step < span.first ? 0 : times(before[step - span.first], after[step - span.first]);
            until_horizon += weight;
        }
        bounds->cost[index] =
            timeline_is_leaf(line, at)
                ? until_horizon
                : weight + cheapest_choice(bounds, group->team, at, rule[at.state]);
    }
    spend(bounds, line);
    return double_below(span.first, bounds->cost[group->start]);
}

static void pass_on(gauge *bounds, uint32_t team_index, size_t index, const uint32_t *rule) {
    const timeline *line = &bounds->lines[team_index];
    const arena *field = &line->side->field;
    moment at = line->moments.at[index];
    uint32_t base = field->first_edge[field->first_choice[at.state]];
    uint32_t c = rule[at.state] == NONE ? field->first_choice[at.state] : rule[at.state];
    for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
        bounds->cost[line->next.at[at.first_edge + e - base]] +=
            times(bounds->probability[team_index][e], bounds->cost[index]);
    }
}

void gauge_decide(gauge *bounds, uint32_t place, const uint32_t *rule) {
    const squad *group = squad_at(bounds, place);
    const timeline *line = &bounds->lines[group->team];
    amount *mass = memset(bounds->cost, 0, line->moments.count * sizeof *mass), stranded = 0;
    mass[group->start] = ONE;
    size_t index = 0;
    for (uint32_t step = 0; step < bounds->span.horizon; step++) {
        amount moving = 0;
        for (; index < line->moments.count && line->moments.at[index].step == step; index++) {
            bool is_leaf = timeline_is_leaf(line, line->moments.at[index]);
            *(is_leaf ? &stranded : &moving) += mass[index];
            if (!is_leaf && mass[index] > 0) {
                pass_on(bounds, group->team, index, rule);
            }
        }
        if (step >= bounds->span.first) {
            uint32_t t = step - bounds->span.first;
            row_of(bounds, bounds->before, place + 1)[t] =
                times(row_of(bounds, bounds->before, place)[t], moving + stranded);
        }
    }
    spend(bounds, line);
}
