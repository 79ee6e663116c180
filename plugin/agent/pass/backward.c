#include "agent/pass/backward_rows.h"

#include <assert.h>
#include <float.h>
#include <string.h>

/* A segment has about this many pairs, so that it stays in the cache. Laying it out costs as much
 * as a few ticks, hence the least lengths. */
enum { SEGMENT_PAIRS = 1 << 18, MIN_SEGMENT_STEPS = 32, MIN_SEGMENT_TICKS = 256 };

/* What a member of a cycle of instant moves costs in each tick, in edges. */
enum { CYCLE_MEMBER_WORK = 300 };

/* A pass of up to this much work, some milliseconds, is finished even if the budget has stopped. So
 * small models get their answer. */
enum { SHORT_PASS_WORK = 1 << 24 };

enum { CACHE_LINE = 64 };

static uint32_t first_edge_of(const mdp_t *mdp, uint32_t state) {
    return mdp->first_edge[mdp->first_choice[state]];
}

size_t backward_state_work(const mdp_t *mdp, uint32_t state) {
    uint32_t cycle = cycle_of(mdp, state);
    return (size_t)first_edge_of(mdp, state + 1) - first_edge_of(mdp, state) +
           mdp_count_outcomes(mdp, mdp->first_choice[state], mdp->first_choice[state + 1]) /
               OUTCOMES_PER_EDGE +
           (cycle != NONE && component_size(mdp->instants, cycle) > 1 ? CYCLE_MEMBER_WORK : 1);
}

backward_size_t backward_size(const mdp_t *mdp, uint32_t horizon) {
    size_t work = 0, entries = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        size_t through = (size_t)mdp->earliest[s] + mdp->distance[s];
        size_t length = through <= horizon ? horizon - through + 1 : 0;
        work += length * backward_state_work(mdp, s);
        entries += length;
    }
    return (backward_size_t){work, entries};
}

/* A counting sort, which keeps states of one distance in their order in memory. */
static void sort_by_distance(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    uint32_t *next = POOL_NEW(pass->owner, uint32_t, (size_t)pass->horizon + 2);
    if (pass->owner->failed) {
        return;
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (mdp->distance[s] <= pass->horizon) {
            next[mdp->distance[s] + 1]++;
            pass->timely_states++;
        }
    }
    for (uint32_t distance = 0; distance <= pass->horizon; distance++) {
        next[distance + 1] += next[distance];
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (mdp->distance[s] <= pass->horizon) {
            pass->by_distance[next[mdp->distance[s]]++] = s;
        }
    }
    pool_drop(pass->owner, next);
}

backward_t *backward_new(pool_t *owner, const mdp_t *mdp, uint32_t horizon, coverage_t coverage,
                         budget_t *budget) {
    backward_t pass = {
        .owner = owner,
        .mdp = mdp,
        .budget = budget,
        .coverage = coverage,
        .horizon = horizon,
        .by_distance = POOL_NEW(owner, uint32_t, mdp->states),
        .step_cost = POOL_NEW(owner, double, (size_t)horizon + 1),
        .cost_until_horizon = POOL_NEW(owner, double, (size_t)horizon + 1),
    };
    if (mdp->instants && mdp->instants->has_cycles) {
        pass.cycles = cycle_solver_new(owner, mdp, budget);
    }
    sort_by_distance(&pass);
    return owner->failed ? NULL : pool_copy(owner, &pass, 1, sizeof pass);
}

/* Late entries need no copying, and neither do the targets'. */
static void carry_over(backward_t *pass, const backward_t *before) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        int64_t left = pass->row_begin[s] > pass->mdp->distance[s] ? pass->row_begin[s]
                                                                   : pass->mdp->distance[s];
        int64_t end = backward_row_end(before, s);
        if (left < end) {
            /* Without durations that is one entry. */
            memcpy(backward_entry(pass, s, left), backward_entry(before, s, left),
                   (size_t)(end - left) * sizeof(double));
        }
    }
}

/* Fresh memory would cost page faults in every segment. A run writes all that it reads. */
static void allocate_values(backward_t *pass) {
    double *spare = pass->spare_memory;
    pass->spare_memory = pass->memory;
    pass->memory = pool_resize(pass->owner, spare, pass->entries + CACHE_LINE / sizeof(double),
                               sizeof(double));
    pass->values =
        pass->memory ? pass->memory + -(uintptr_t)pass->memory % CACHE_LINE / sizeof(double) : NULL;
}

/* Moves on to the ticks left up to, but without, `end`. Earlier values are kept only as far as the
 * new ones depend on them. */
static void cover(backward_t *pass, uint32_t end) {
    backward_t before = *pass;
    pass->begin = before.end;
    pass->end = end;
    pass->values = NULL;
    pass->row = POOL_NEW(pass->owner, ptrdiff_t, (size_t)pass->mdp->states + 1);
    pass->column = pass->mdp->duration ? NULL : POOL_NEW(pass->owner, ptrdiff_t, end);
    pass->row_begin = POOL_NEW(pass->owner, int64_t, (size_t)pass->mdp->states + 1);
    if (pass->owner->failed) {
        return;
    }
    size_t entries = pass->entries =
        pass->mdp->duration ? ticks_lay_out(pass) : steps_lay_out(pass);
    /* The lists of backups number the entries in 32 bits. A table's caller has made it fit. */
    if (entries + pass->horizon > INT32_MAX ||
        (entries > pass->budget->memory / sizeof(double) && pass->coverage != AS_TABLE)) {
        budget_stop(pass->budget, STOPPED_BY_MEMORY);
        return;
    }
    allocate_values(pass);
    if (pass->values && before.values) {
        carry_over(pass, &before);
    }

    pool_drop(pass->owner, before.row);
    pool_drop(pass->owner, before.column);
    pool_drop(pass->owner, before.row_begin);
}

/* Without durations. */
static double step_choice_cost(const backward_t *pass, uint32_t choice, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    ptrdiff_t column = pass->column[left - 1];
    double sum = pass->costs.arrival_cost * mdp->arrive[choice];
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * pass->values[pass->row[mdp->successor[e]] + column];
    }
    return sum + pass->step_cost[left];
}

double backward_choice_cost(const backward_t *pass, uint32_t choice, uint32_t left) {
    return pass->column ? step_choice_cost(pass, choice, left)
                        : ticks_choice_entry(pass, choice, left) + pass->cost_until_horizon[left];
}

double backward_value(const backward_t *pass, uint32_t state, uint32_t left) {
    if (pass->column && left >= pass->mdp->distance[state]) {
        return *backward_entry(pass, state, left);
    }
    return backward_timed_entry(pass, state, left) + pass->cost_until_horizon[left];
}

/* Instant choices are left to their own turn. */
static void apply_bans(const backward_t *pass, uint32_t state, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    if (left < mdp->distance[state] || left >= backward_row_end(pass, state)) {
        return;
    }
    double best = INFINITY;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        if (!is_banned(pass->costs.bans, pass->horizon - left, c) && mdp_duration(mdp, c) > 0) {
            best = MIN(best, (pass->column ? step_choice_cost : ticks_choice_entry)(pass, c, left));
        }
    }
    *backward_entry(pass, state, left) = best;
}

void backward_apply_bans(const backward_t *pass, bans_t *bans, uint32_t left) {
    for (; bans->count > 0 && bans->at[bans->count - 1].time + left >= pass->horizon;
         bans->count--) {
        const ban_t *ban = &bans->at[bans->count - 1];
        if (ban->time + left == pass->horizon) {
            apply_bans(pass, ban->state, left);
        }
    }
}

/* A table serves to value a strategy, so it goes on for as long as that may. */
bool backward_must_stop(backward_t *pass, uint32_t ticks) {
    size_t work = (pass->work / (pass->end - pass->begin) + 1) * ticks;
    pass->work_so_far += work;
    bool is_stopped =
        (pass->coverage == AS_TABLE ? budget_is_overdue : budget_spend)(pass->budget, work);
    return is_stopped && MAX(pass->work, pass->work_so_far) > SHORT_PASS_WORK;
}

static void sum_weights(backward_t *pass) {
    const costs_t *costs = &pass->costs;
    for (uint32_t left = (uint32_t)MAX(pass->begin, 1); left < pass->end; left++) {
        uint32_t time = pass->horizon - left;
        bool is_weighted = costs->weight && time >= costs->first_weighted;
        pass->step_cost[left] = is_weighted ? costs->weight[time - costs->first_weighted] : 0;
        pass->cost_until_horizon[left] = pass->cost_until_horizon[left - 1] + pass->step_cost[left];
    }
}

static bool run_covered(backward_t *pass, const costs_t *costs) {
    assert(costs->least_chance == 0 || !costs->weight);
    if (pass->owner->failed || !pass->values) {
        return false;
    }
    pass->costs = *costs;
    sum_weights(pass);
    return pass->mdp->duration ? ticks_back_up(pass) : steps_back_up(pass);
}

bool backward_run(backward_t *pass, const costs_t *costs) {
    if (pass->end == 0) {
        cover(pass, pass->horizon + 1);
    }
    assert(pass->begin == 0);
    pass->work_so_far = 0;
    return run_covered(pass, costs);
}

bool backward_advance(backward_t *pass, const costs_t *costs, uint32_t last) {
    if (!pass || pass->end > last || (pass->end > 0 && !pass->values)) {
        return false;
    }
    assert(last <= pass->horizon);
    const mdp_t *mdp = pass->mdp;
    size_t length =
        MAX(SEGMENT_PAIRS / mdp->states, mdp->duration ? MIN_SEGMENT_TICKS : MIN_SEGMENT_STEPS);
    length = MAX(length, mdp->longest_duration / 2); /* so much of each row is carried over */
    length = MIN(length, pass->budget->memory / 4 / sizeof(double) / mdp->states + 1);
    cover(pass, (uint32_t)MIN(pass->end + length, (size_t)last + 1));
    /* On a long model or with long moves, laying out the segment is most of the work. */
    pass->work = MAX(pass->work, pass->entries + mdp->states);
    return run_covered(pass, costs);
}

span_t backward_span(const backward_t *pass) {
    return (span_t){pass->begin, pass->end};
}

size_t backward_work(const backward_t *pass) {
    return pass->work;
}

double backward_cost_range(const backward_t *pass, uint32_t left) {
    return pass->cost_until_horizon[left] + pass->costs.late_cost - pass->costs.arrival_cost;
}

double backward_rounding(const backward_t *pass, double cost, uint32_t left) {
    return 4 * DBL_EPSILON *
           (pass->column ? fabs(cost) : MAX(fabs(cost), pass->cost_until_horizon[left]));
}

const double *backward_row(const backward_t *pass, uint32_t state) {
    assert(pass->coverage == FROM_STARTS_AS_ROWS);
    return backward_entry(pass, state, pass->mdp->distance[state]);
}

size_t backward_pair(const backward_t *pass, uint32_t state, uint32_t left) {
    return (size_t)(backward_entry(pass, state, left) - pass->values);
}

size_t backward_pairs(const backward_t *pass) {
    return pass->entries;
}

/* Rows with durations are longer than those of a table, so each can move towards the front. A turn
 * may have written over late entries. */
static void close_gaps(backward_t *pass) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        double *row = memmove(pass->memory + (size_t)s * pass->end, backward_entry(pass, s, 0),
                              pass->end * sizeof *row);
        for (uint32_t left = 0; left < MIN(pass->mdp->distance[s], pass->end); left++) {
            row[left] = pass->costs.late_cost;
        }
    }
}

double *backward_finish(backward_t *pass) {
    assert(pass->coverage == AS_TABLE && !pass->costs.weight && !pass->costs.rule_value);
    double *table = pass->memory;
    if (pass->column) {
        memmove(table, pass->values, pass->entries * sizeof *table);
    } else {
        close_gaps(pass);
    }
    void *arrays[] = {pass->row,         pass->column,    pass->row_begin,
                      pass->by_distance, pass->step_cost, pass->cost_until_horizon};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        pool_drop(pass->owner, arrays[i]);
    }
    steps_release(pass);
    ticks_release(pass);
    return table;
}
