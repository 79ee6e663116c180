#include "solvers/exhaustive/gauge.h"

#include <string.h>

#include "agent/integer_floor.h"
#include "multiagent/replier.h"

enum { SPARE_STEPS = 12, SLOW_STEPS = 256, MAX_CELLS = 1 << 24 };
static const amount_t ONE = (amount_t)1 << FRACTION_BITS;

static amount_t times(amount_t a, amount_t b) {
    return (amount_t)(__extension__(unsigned __int128) a * b >> FRACTION_BITS);
}

static amount_t amount_of(const mpz_t integer) {
    return (amount_t)mpz_get_d(integer);
}

static amount_t *row_of(const gauge_t *bounds, amount_t *table, uint32_t place) {
    return table + (size_t)place * window_size(bounds->span);
}

static const group_t *group_at(const gauge_t *bounds, uint32_t place) {
    return &bounds->problem->groups[bounds->problem->group_of[bounds->order[place]]];
}

static void multiply_floors(gauge_t *bounds, const integer_floor_t *floors) {
    uint32_t last = bounds->problem->agents - 1;
    for (uint32_t t = 0; t < window_size(bounds->span); t++) {
        uint32_t step = bounds->span.first + t;
        bounds->before[t] = row_of(bounds, bounds->after, last)[t] = ONE;
        for (uint32_t place = last; place > 0; place--) {
            const group_t *group = group_at(bounds, place);
            amount_t lowest =
                step < floors->length
                    ? amount_of(integer_floor_at(&floors[group->team], group->start, step))
                    : 0;
            row_of(bounds, bounds->after, place - 1)[t] =
                times(row_of(bounds, bounds->after, place)[t], lowest);
        }
    }
}

mssp_status gauge_open(gauge_t *bounds, problem_t *problem, const exact_mdp_t *teams,
                       const uint32_t *order, const evaluation_t *baseline, mssp_error *err) {
    size_t first = earliest_arrival(problem), moments = 0;
    size_t horizon = baseline->slow ? first + SLOW_STEPS : (size_t)baseline->horizon + SPARE_STEPS;
    window_t span = affordable_window(problem, fewer(horizon, first + MAX_CELLS / problem->agents));
    *bounds = (gauge_t){.problem = problem, .order = order, .span = span};
    pool_t *owner = &bounds->owner.memory;
    integer_floor_t *floors = NULL;
    bounds->lines = POOL_NEW(owner, timeline_t, problem->team_count);
    bounds->probability = POOL_NEW(owner, amount_t *, problem->team_count);
    TRY(integer_floors(&bounds->owner, problem, teams, FRACTION_BITS, span.horizon, &floors, err));
    for (uint32_t t = 0; t < problem->team_count; t++) {
        bounds->probability[t] = POOL_NEW(owner, amount_t, problem->teams[t].mdp.edges);
        TRY(timeline_build(owner, &problem->teams[t], span, &bounds->lines[t], err));
        for (uint32_t e = 0; e < problem->teams[t].mdp.edges; e++) {
            bounds->probability[t][e] = amount_of(floors[t].probability + e);
        }
        moments = more(moments, bounds->lines[t].moments.count);
    }
    bounds->before = POOL_NEW(owner, amount_t, ((size_t)problem->agents + 1) * window_size(span));
    bounds->after = POOL_NEW(owner, amount_t, (size_t)problem->agents * window_size(span));
    bounds->cost = POOL_NEW(owner, amount_t, moments);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    multiply_floors(bounds, floors);
    return MSSP_OK;
}

static amount_t cheapest_choice(const gauge_t *bounds, uint32_t team_index, moment_t at,
                                uint32_t decided) {
    const timeline_t *line = &bounds->lines[team_index];
    const mdp_t *mdp = &line->team->mdp;
    const uint32_t *first = &mdp->first_choice[at.state];
    const uint32_t *next = line->next.at + at.first_edge;
    uint32_t base = mdp->first_edge[first[0]], end = decided == NONE ? first[1] : decided + 1;
    amount_t best = UINT64_MAX;
    for (uint32_t c = decided == NONE ? first[0] : decided; c < end; c++) {
        amount_t cost = 0;
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            cost += times(bounds->probability[team_index][e], bounds->cost[next[e - base]]);
        }
        best = cost < best ? cost : best;
    }
    return best;
}

static void spend(gauge_t *bounds, const timeline_t *line) {
    size_t work = line->next.count + line->moments.count + window_size(bounds->span);
    bounds->work += work;
    budget_spend(&bounds->problem->budget, work);
}

/* Rounds down, as the conversion and the addition each may have rounded up. */
static double double_below(uint32_t whole, amount_t fraction) {
    return nextafter(nextafter(whole + ldexp((double)fraction, -FRACTION_BITS), 0), 0);
}

double gauge_bound(gauge_t *bounds, uint32_t place, const uint32_t *rule) {
    const group_t *group = group_at(bounds, place);
    const timeline_t *line = &bounds->lines[group->team];
    const amount_t *before = row_of(bounds, bounds->before, place),
                   *after = row_of(bounds, bounds->after, place);
    window_t span = bounds->span;
    amount_t weight = 0, until_horizon = 0;
    uint32_t step = span.horizon;
    for (size_t index = line->moments.count; index-- > 0;) {
        moment_t at = line->moments.at[index];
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

static void pass_on(gauge_t *bounds, uint32_t team_index, size_t index, const uint32_t *rule) {
    const timeline_t *line = &bounds->lines[team_index];
    const mdp_t *mdp = &line->team->mdp;
    moment_t at = line->moments.at[index];
    uint32_t base = mdp->first_edge[mdp->first_choice[at.state]];
    uint32_t c = rule[at.state] == NONE ? mdp->first_choice[at.state] : rule[at.state];
    for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
        bounds->cost[line->next.at[at.first_edge + e - base]] +=
            times(bounds->probability[team_index][e], bounds->cost[index]);
    }
}

void gauge_decide(gauge_t *bounds, uint32_t place, const uint32_t *rule) {
    const group_t *group = group_at(bounds, place);
    const timeline_t *line = &bounds->lines[group->team];
    amount_t *mass = memset(bounds->cost, 0, line->moments.count * sizeof *mass), stranded = 0;
    mass[group->start] = ONE;
    size_t index = 0;
    for (uint32_t step = 0; step < bounds->span.horizon; step++) {
        amount_t moving = 0;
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
