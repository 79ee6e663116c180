#include "agent/pass/backward_rows.h"

#include <assert.h>

/* Storing the values by time is worth this many times the memory. */
enum { MAX_SPARE_FACTOR = 4 };

/* A segment has about this many pairs, so that it stays in the cache. Laying it out costs as much
 * as a few ticks, hence the least lengths. */
enum { SEGMENT_PAIRS = 1 << 18, MIN_SEGMENT_STEPS = 32, MIN_SEGMENT_TICKS = 256 };

/* What a member of a cycle of instant moves costs in each tick, in edges. */
enum { CYCLE_MEMBER_WORK = 300 };

static uint32_t first_edge_of(const mdp_t *mdp, uint32_t state) {
    return mdp->first_edge[mdp->first_choice[state]];
}

/* For each tick. */
static size_t state_work(const mdp_t *mdp, uint32_t state) {
    uint32_t cycle = cycle_of(mdp, state);
    return (size_t)first_edge_of(mdp, state + 1) - first_edge_of(mdp, state) +
           (cycle != NONE && component_size(mdp->instants, cycle) > 1 ? CYCLE_MEMBER_WORK : 1);
}

backward_size_t backward_size(const mdp_t *mdp, uint32_t horizon) {
    size_t work = 0, entries = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        size_t through = (size_t)mdp->earliest[s] + mdp->distance[s];
        size_t length = through <= horizon ? horizon - through + 1 : 0;
        work += length * state_work(mdp, s);
        entries += length;
    }
    return (backward_size_t){work, entries};
}

/* The fewest ticks left that any row holds. */
static uint32_t first_column(const backward_t *pass) {
    return pass->begin - (uint32_t)MIN(pass->begin, pass->mdp->longest_duration);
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
    backward_allocate_lists(&pass);
    sort_by_distance(&pass);
    return owner->failed ? NULL : pool_copy(owner, &pass, 1, sizeof pass);
}

/* A long move may first read a row in a later segment, at an entry of an earlier one. */
static void keep_for_later_segments(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t c = 0; c < mdp->choices; c++) {
        uint32_t oldest = pass->end - (uint32_t)MIN(pass->end, mdp->duration[c]);
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t next = mdp->successor[e];
            pass->row_begin[next] =
                (uint32_t)MIN(pass->row_begin[next], MAX(oldest, mdp->distance[next]));
        }
    }
}

/* A move that ends past the horizon reads no row. */
static void extend_successor_rows(backward_t *pass, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = pass->mdp;
    uint32_t duration = mdp_duration(mdp, choice);
    uint32_t first = (uint32_t)MAX(backward_first_timely(pass, state), duration);
    for (uint32_t e = mdp->first_edge[choice];
         first < backward_row_end(pass, state) && e < mdp->first_edge[choice + 1]; e++) {
        uint32_t *begin = &pass->row_begin[mdp->successor[e]];
        *begin = (uint32_t)MIN(*begin, first - duration);
    }
}

/* A row begins with its own first entry, or earlier if another row reads it there. It also holds
 * what later segments will read of earlier ones. */
static void find_row_begins(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        pass->row_begin[s] =
            pass->coverage < FROM_EVERY_STATE ? backward_first_timely(pass, s) : pass->begin;
    }
    pass->work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t first = backward_first_timely(pass, s);
        if (first >= backward_row_end(pass, s)) {
            continue;
        }
        pass->work += (backward_row_end(pass, s) - first) * state_work(mdp, s);
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            extend_successor_rows(pass, s, c);
        }
    }
    if (mdp->duration && pass->begin > 0 && pass->end <= pass->horizon) {
        keep_for_later_segments(pass);
    }
}

/* Each of these two sets `row` and `column`, and returns the number of entries. */
static size_t place_by_state(backward_t *pass) {
    size_t entries = 0;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        pass->row[s] = (ptrdiff_t)entries - pass->row_begin[s];
        entries += MAX(backward_row_end(pass, s), pass->row_begin[s]) - pass->row_begin[s];
    }
    for (uint32_t left = first_column(pass); left < pass->end; left++) {
        pass->column[left] = left;
    }
    return entries;
}

/* Each number of ticks left gets the range of states that covers its entries. States are numbered
 * by their earliest times, so rows end in descending order, and the range is often tight. */
static size_t place_by_time(backward_t *pass) {
    uint32_t states = pass->mdp->states, low = 0, high = 0;
    size_t entries = 0;
    for (uint32_t left = pass->end; left-- > first_column(pass);) {
        for (; high < states && backward_row_end(pass, high) > left; high++) {
            pass->row[high] = high;
        }
        while (low < high && pass->row_begin[low] > left) {
            low++;
        }
        pass->column[left] = (ptrdiff_t)entries - low;
        entries += high - low;
    }
    return entries;
}

/* A step of the pass reads the values of the step before, so it is quickest if those are adjacent.
 * With durations, it reads a few adjacent ticks of each row instead. */
static size_t place_entries(backward_t *pass) {
    size_t entries = place_by_state(pass);
    if ((pass->coverage == FROM_STARTS || pass->coverage == FROM_EVERY_STATE) &&
        !pass->mdp->duration) {
        size_t by_time = place_by_time(pass);
        size_t room = MIN(MAX_SPARE_FACTOR * entries, pass->budget->memory / 2 / sizeof(double));
        entries = by_time <= room ? by_time : place_by_state(pass);
    }
    return entries;
}

static void carry_over(backward_t *pass, const backward_t *before) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        for (uint32_t left = pass->row_begin[s]; left < backward_row_end(before, s); left++) {
            *backward_entry(pass, s, left) = backward_value(before, s, left);
        }
    }
}

/* Moves on to the ticks left up to, but without, `end`. Earlier values are kept only as far as the
 * new ones depend on them. */
static void cover(backward_t *pass, uint32_t end) {
    backward_t before = *pass;
    pass->begin = before.end;
    pass->end = end;
    pass->row = POOL_NEW(pass->owner, ptrdiff_t, pass->mdp->states);
    pass->column = POOL_NEW(pass->owner, ptrdiff_t, end);
    pass->row_begin = POOL_NEW(pass->owner, uint32_t, pass->mdp->states);
    if (pass->owner->failed) {
        return;
    }
    find_row_begins(pass);
    size_t entries = pass->entries = place_entries(pass);
    /* The lists of backward_run.c number the entries in 32 bits. A table's caller has made it fit.
     */
    if (entries + pass->horizon > INT32_MAX ||
        (entries > pass->budget->memory / sizeof(double) && pass->coverage != AS_TABLE)) {
        budget_stop(pass->budget, STOPPED_BY_MEMORY);
        pass->values = NULL;
        return;
    }
    /* Fresh memory would cost page faults in every segment. A run writes all that it reads. */
    pass->values = pool_resize(pass->owner, before.spare_values, entries, sizeof(double));

    if (pass->values && pass->mdp->duration) {
        ask_for_huge_pages(pass->values, entries * sizeof(double));
    }
    pass->spare_values = before.values;
    if (pass->values && before.values) {
        carry_over(pass, &before);
    }

    pool_drop(pass->owner, before.row);
    pool_drop(pass->owner, before.column);
    pool_drop(pass->owner, before.row_begin);
}

/* What an agent pays on top for expecting to arrive `overtime` steps past the horizon. */
static double late_cost(const backward_t *pass, double overtime) {
    const costs_t *costs = &pass->costs;
    return MIN(costs->late_cost, isinf(overtime) ? INFINITY : costs->overtime_weight * overtime);
}

/* The value of a state from which no target can be reached in the ticks left. */
static double late_value(const backward_t *pass, uint32_t state, uint32_t left) {
    const double *rule_value = pass->costs.rule_value;
    return pass->cost_until_horizon[left] +
           late_cost(pass, rule_value ? rule_value[state] - left : INFINITY);
}

/* For a move that ends `overtime` ticks past the horizon. */
static double cost_past_horizon(const backward_t *pass, uint32_t choice, uint32_t overtime) {
    const mdp_t *mdp = pass->mdp;
    const double *rule_value = pass->costs.rule_value;
    if (!rule_value) {
        return pass->costs.late_cost;
    }
    double cost = weigh(mdp->arrive[choice], late_cost(pass, overtime));
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        cost += mdp->probability[e] * late_cost(pass, overtime + rule_value[mdp->successor[e]]);
    }
    return cost;
}

double backward_choice_cost(const backward_t *pass, uint32_t choice, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    const double *until = pass->cost_until_horizon;
    uint32_t duration = mdp_duration(mdp, choice);
    if (left < duration) {
        return until[left] + cost_past_horizon(pass, choice, duration - left);
    }
    ptrdiff_t column = pass->column[left - duration];
    double sum = pass->costs.arrival_cost * mdp->arrive[choice];
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * pass->values[pass->row[mdp->successor[e]] + column];
    }
    return sum + (duration == 1 ? pass->step_cost[left] : until[left] - until[left - duration]);
}

double backward_value(const backward_t *pass, uint32_t state, uint32_t left) {
    return left < pass->mdp->distance[state] ? late_value(pass, state, left)
                                             : *backward_entry(pass, state, left);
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

static void fill_late_entries(backward_t *pass) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        uint32_t end = (uint32_t)MIN(pass->mdp->distance[s], backward_row_end(pass, s));
        for (uint32_t left = pass->row_begin[s]; left < end; left++) {
            *backward_entry(pass, s, left) = late_value(pass, s, left);
        }
    }
}

static bool run_covered(backward_t *pass, const costs_t *costs) {
    assert(costs->least_chance == 0 || !costs->weight);
    if (pass->owner->failed || !pass->values) {
        return false;
    }
    pass->costs = *costs;
    sum_weights(pass);
    fill_late_entries(pass);
    return backward_back_up(pass);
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
    length = MIN(length, pass->budget->memory / 4 / sizeof(double) / mdp->states + 1);
    cover(pass, (uint32_t)MIN(pass->end + length, (size_t)last + 1));
    /* On a long model or with long moves, laying out the segment is most of the work. */
    pass->work = MAX(pass->work, pass->entries + mdp->states + pass->end - first_column(pass));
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

const double *backward_row(const backward_t *pass, uint32_t state) {
    assert(pass->coverage == FROM_STARTS_AS_ROWS);
    return backward_entry(pass, state, pass->mdp->distance[state]);
}

size_t backward_pair(const backward_t *pass, uint32_t state, uint32_t left) {
    return (size_t)(pass->row[state] + pass->column[left]);
}

size_t backward_pairs(const backward_t *pass) {
    return pass->entries;
}

double *backward_finish(backward_t *pass) {
    assert(pass->coverage == AS_TABLE);
    double *values = pass->values;
    void *arrays[] = {pass->row,         pass->column,    pass->row_begin,
                      pass->by_distance, pass->step_cost, pass->cost_until_horizon};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        pool_drop(pass->owner, arrays[i]);
    }
    for (int i = 0; i < STRIDES; i++) {
        pool_drop(pass->owner, pass->active[i]);
    }
    return values;
}
