#include "agent/backward.h"

/* Storing the values by time is worth this many times the memory. */
enum { MAX_SPARE_FACTOR = 4 };

static uint32_t first_edge_of(const mdp_t *mdp, uint32_t state) {
    return mdp->first_edge[mdp->first_choice[state]];
}

/* For each step. */
static size_t state_work(const mdp_t *mdp, uint32_t state) {
    return (size_t)first_edge_of(mdp, state + 1) - first_edge_of(mdp, state) + 1;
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

/* The fewest steps left that any row holds. */
static uint32_t first_column(const backward_t *pass) {
    return pass->begin - (uint32_t)fewer(pass->begin, pass->mdp->longest_duration);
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

backward_t backward_new(pool_t *owner, const mdp_t *mdp, uint32_t horizon, coverage_t coverage) {
    backward_t pass = {
        .owner = owner,
        .mdp = mdp,
        .coverage = coverage,
        .horizon = horizon,

        .by_distance = POOL_NEW(owner, uint32_t, mdp->states),
        .cycle_scratch = mdp->instants ? POOL_NEW(owner, double, mdp->states) : NULL,
        .step_cost = POOL_NEW(owner, double, (size_t)horizon + 1),
        .cost_until_horizon = POOL_NEW(owner, double, (size_t)horizon + 1),
    };
    backward_allocate_lists(&pass);
    sort_by_distance(&pass);
    return pass;
}

/* A long move may first read a row in a later segment, at an entry of an earlier one. */
static void keep_for_later_segments(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t c = 0; c < mdp->choices; c++) {
        uint32_t oldest = pass->end - (uint32_t)fewer(pass->end, mdp->duration[c]);
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t next = mdp->successor[e];
            pass->row_begin[next] =
                (uint32_t)fewer(pass->row_begin[next], more(oldest, mdp->distance[next]));
        }
    }
}

/* A move that ends past the horizon reads no row. */
static void extend_successor_rows(backward_t *pass, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = pass->mdp;
    uint32_t duration = mdp_duration(mdp, choice);
    uint32_t first = (uint32_t)more(backward_first_timely(pass, state), duration);
    for (uint32_t e = mdp->first_edge[choice];
         first < backward_row_end(pass, state) && e < mdp->first_edge[choice + 1]; e++) {
        uint32_t *begin = &pass->row_begin[mdp->successor[e]];
        *begin = (uint32_t)fewer(*begin, first - duration);
    }
}

/* A row begins with its own first entry, or earlier if another row reads it there. It also holds
 * what later segments will read of earlier ones. */
static void find_row_begins(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        pass->row_begin[s] =
            pass->coverage == FROM_STARTS ? backward_first_timely(pass, s) : pass->begin;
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
        entries += more(backward_row_end(pass, s), pass->row_begin[s]) - pass->row_begin[s];
    }
    for (uint32_t left = first_column(pass); left < pass->end; left++) {
        pass->column[left] = left;
    }
    return entries;
}

/* Each number of steps left gets the range of states that covers its entries. States are numbered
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
 * With durations, it reads a few adjacent steps of each row instead.
 */
static size_t place_entries(backward_t *pass) {
    size_t entries = place_by_state(pass);
    if (pass->coverage != AS_TABLE && !pass->keeps_rows_adjacent && !pass->mdp->duration) {
        size_t by_time = place_by_time(pass);
        entries = by_time <= MAX_SPARE_FACTOR * entries ? by_time : place_by_state(pass);
    }
    /* More entries than 32 bits can number would not fit in memory either. */
    return entries + pass->horizon <= INT32_MAX / 2 ? entries : SIZE_MAX;
}

static void carry_over(backward_t *pass, const backward_t *before) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        for (uint32_t left = pass->row_begin[s]; left < backward_row_end(before, s); left++) {
            *backward_entry(pass, s, left) = backward_value(before, s, left);
        }
    }
}

void backward_cover(backward_t *pass, uint32_t end) {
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
    /* Fresh memory would cost page faults in every segment. A run writes all that it reads. */
    size_t entries = pass->entries = place_entries(pass);
    pass->values = pool_resize(pass->owner, before.spare_values, entries, sizeof(double));
    if (pass->values && pass->mdp->duration) {
        ask_for_huge_pages(pass->values, entries * sizeof(double));
    }
    pass->spare_values = pass->keeps_segments ? NULL : before.values;
    if (pass->values && before.values) {
        carry_over(pass, &before);
    }
    if (pass->keeps_segments) {
        return;
    }
    pool_drop(pass->owner, before.row);
    pool_drop(pass->owner, before.column);
    pool_drop(pass->owner, before.row_begin);
}

/* What an agent pays on top for expecting to arrive `overtime` steps past the horizon. */
static double late_cost(const backward_t *pass, double overtime) {
    const objective_t *objective = &pass->objective;
    return least(objective->late_cost,
                 isinf(overtime) ? INFINITY : objective->overtime_weight * overtime);
}

/* The value of a state from which no target can be reached in the steps left. */
static double late_value(const backward_t *pass, uint32_t state, uint32_t left) {
    const double *rule_value = pass->objective.rule_value;
    return pass->cost_until_horizon[left] +
           late_cost(pass, rule_value ? rule_value[state] - left : INFINITY);
}

/* For a move that ends `overtime` ticks past the horizon. */
static double cost_past_horizon(const backward_t *pass, uint32_t choice, uint32_t overtime) {
    const mdp_t *mdp = pass->mdp;
    const double *rule_value = pass->objective.rule_value;
    if (!rule_value) {
        return pass->objective.late_cost;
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
    double sum = pass->objective.arrival_cost * mdp->arrive[choice];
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
    const objective_t *objective = &pass->objective;
    for (uint32_t left = (uint32_t)more(pass->begin, 1); left < pass->end; left++) {
        uint32_t time = pass->horizon - left;
        bool is_weighted = objective->weight && time >= objective->first_weighted;
        pass->step_cost[left] =
            is_weighted ? objective->weight[time - objective->first_weighted] : 0;
        pass->cost_until_horizon[left] = pass->cost_until_horizon[left - 1] + pass->step_cost[left];
    }
}

static void fill_late_entries(backward_t *pass) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        uint32_t end = (uint32_t)fewer(pass->mdp->distance[s], backward_row_end(pass, s));
        for (uint32_t left = pass->row_begin[s]; left < end; left++) {
            *backward_entry(pass, s, left) = late_value(pass, s, left);
        }
    }
}

void backward_prepare(backward_t *pass, const objective_t *objective) {
    pass->objective = *objective;
    sum_weights(pass);
    fill_late_entries(pass);
}

double *backward_finish(backward_t *pass) {
    void *arrays[] = {
        pass->spare_values, pass->row,           pass->column,    pass->row_begin,
        pass->by_distance,  pass->cycle_scratch, pass->step_cost, pass->cost_until_horizon};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        pool_drop(pass->owner, arrays[i]);
    }
    for (int i = 0; i < STRIDES; i++) {
        pool_drop(pass->owner, pass->active[i]);
    }
    return pass->values;
}
