#include "agent/backward.h"

/* Storing the values by time is worth this many times the memory. */
enum { MAX_SPARE_FACTOR = 4 };

/* A state whose row is being computed. */
typedef struct active_state {
    ptrdiff_t row;
    uint32_t first_choice, end_choice, row_end;
} active_state_t;

static uint32_t first_edge_of(const mdp_t *mdp, uint32_t state) {
    return mdp->first_edge[mdp->first_choice[state]];
}

static size_t state_work(const mdp_t *mdp, uint32_t state) {
    return (size_t)first_edge_of(mdp, state + 1) - first_edge_of(mdp, state) + 1;
}

size_t backward_work(const mdp_t *mdp, uint32_t horizon) {
    size_t work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        size_t through = (size_t)mdp->earliest[s] + mdp->distance[s];
        work += through <= horizon ? (horizon - through + 1) * state_work(mdp, s) : 0;
    }
    return work;
}

/* One more than the most steps that can be left in a state, among those covered. */
static uint32_t row_end(const backward_t *pass, uint32_t state) {
    size_t earliest = pass->coverage == FROM_STARTS ? pass->mdp->earliest[state] : 0;
    return earliest > pass->horizon ? 0 : (uint32_t)fewer(pass->horizon - earliest + 1, pass->end);
}

/* The fewest steps left, among those covered, with which a state is not late. */
static uint32_t first_timely(const backward_t *pass, uint32_t state) {
    return (uint32_t)more(pass->mdp->distance[state], pass->begin);
}

/* The fewest steps left that any row holds. */
static uint32_t first_column(const backward_t *pass) {
    return pass->begin > 0 ? pass->begin - 1 : 0;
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
        .edge_row = POOL_NEW(owner, ptrdiff_t, mdp->edges),
        .by_distance = POOL_NEW(owner, uint32_t, mdp->states),
        .active = POOL_NEW(owner, active_state_t, mdp->states),
        .step_cost = POOL_NEW(owner, double, (size_t)horizon + 1),
        .cost_until_horizon = POOL_NEW(owner, double, (size_t)horizon + 1),
    };
    sort_by_distance(&pass);
    return pass;
}

/* A row begins with its own first entry, or earlier if another row reads it there. */
static void find_row_begins(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        pass->row_begin[s] = pass->coverage == FROM_STARTS ? first_timely(pass, s) : pass->begin;
    }
    pass->work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t first = first_timely(pass, s);
        if (first >= row_end(pass, s)) {
            continue;
        }
        pass->work += (row_end(pass, s) - first) * state_work(mdp, s);
        for (uint32_t e = first_edge_of(mdp, s); e < first_edge_of(mdp, s + 1); e++) {
            uint32_t *begin = &pass->row_begin[mdp->successor[e]];
            *begin = (uint32_t)fewer(*begin, first - 1);
        }
    }
}

/* Each of these two sets `row` and `column`, and returns the number of entries. */
static size_t place_by_state(backward_t *pass) {
    size_t entries = 0;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        pass->row[s] = (ptrdiff_t)entries - pass->row_begin[s];
        entries += more(row_end(pass, s), pass->row_begin[s]) - pass->row_begin[s];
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
        for (; high < states && row_end(pass, high) > left; high++) {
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
 */
static size_t place_entries(backward_t *pass) {
    size_t entries = place_by_state(pass);
    if (pass->coverage != AS_TABLE) {
        size_t by_time = place_by_time(pass);
        entries = by_time <= MAX_SPARE_FACTOR * entries ? by_time : place_by_state(pass);
    }
    for (uint32_t e = 0; e < pass->mdp->edges; e++) {
        pass->edge_row[e] = pass->row[pass->mdp->successor[e]];
    }
    return entries;
}

static double *entry(const backward_t *pass, uint32_t state, uint32_t left) {
    return &pass->values[pass->row[state] + pass->column[left]];
}

static void carry_over(backward_t *pass, const backward_t *before) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        for (uint32_t left = pass->row_begin[s]; left < row_end(before, s); left++) {
            *entry(pass, s, left) = backward_value(before, s, left);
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
    pass->values =
        pool_resize(pass->owner, before.spare_values, place_entries(pass), sizeof(double));
    pass->spare_values = before.values;
    if (pass->values && before.values) {
        carry_over(pass, &before);
    }

    pool_drop(pass->owner, before.row);
    pool_drop(pass->owner, before.column);
    pool_drop(pass->owner, before.row_begin);
}

/* The value of a state from which no target can be reached in the steps left. */
static double late_value(const backward_t *pass, uint32_t state, uint32_t left) {
    const objective_t *objective = &pass->objective;
    double overtime = objective->rule_value ? objective->rule_value[state] - left : INFINITY;
    double overtime_cost = isinf(overtime) ? INFINITY : objective->overtime_weight * overtime;
    return pass->cost_until_horizon[left] + least(objective->late_cost, overtime_cost);
}

double backward_value(const backward_t *pass, uint32_t state, uint32_t left) {
    return left < pass->mdp->distance[state] ? late_value(pass, state, left)
                                             : *entry(pass, state, left);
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
        uint32_t end = (uint32_t)fewer(pass->mdp->distance[s], row_end(pass, s));
        for (uint32_t left = pass->row_begin[s]; left < end; left++) {
            *entry(pass, s, left) = late_value(pass, s, left);
        }
    }
}

static active_state_t activate(const backward_t *pass, uint32_t state) {
    const uint32_t *first = &pass->mdp->first_choice[state], *rule = pass->objective.rule;
    bool is_fixed = rule && rule[state] != NONE;
    return (active_state_t){pass->row[state], is_fixed ? rule[state] : first[0],
                            is_fixed ? rule[state] + 1 : first[1], row_end(pass, state)};
}

/* The Bellman backup of the first `count` active states. Drops those whose rows have ended, and
 * returns how many are left. */
static uint32_t back_up(const backward_t *pass, uint32_t count, uint32_t left) {
    double step_cost = pass->step_cost[left], least_chance = pass->objective.least_chance;
    ptrdiff_t column = pass->column[left];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        active_state_t state = pass->active[i];
        if (left >= state.row_end) {
            continue;
        }
        double best = INFINITY;
        for (uint32_t c = state.first_choice; c < state.end_choice; c++) {
            best = least(best, backward_after(pass, c, left));
        }
        if (least_chance > 0) {
            best = best > least_chance ? least(best, 1) : 0;
        }
        pass->values[state.row + column] = step_cost + best;
        if (kept++ < i) {
            pass->active[kept - 1] = state;
        }
    }
    return kept;
}

/* A state is active from its distance until its row ends. */
void backward_run(backward_t *pass, const objective_t *objective) {
    const uint32_t *distance = pass->mdp->distance;
    pass->objective = *objective;
    sum_weights(pass);
    fill_late_entries(pass);
    uint32_t waiting = 0, active = 0;
    for (uint32_t left = pass->begin; left < pass->end; left++) {
        while (waiting < pass->timely_states && distance[pass->by_distance[waiting]] <= left) {
            pass->active[active++] = activate(pass, pass->by_distance[waiting++]);
        }
        active = back_up(pass, active, left);
    }
}

double *backward_finish(backward_t *pass) {
    void *arrays[] = {pass->spare_values, pass->row,       pass->column,
                      pass->edge_row,     pass->row_begin, pass->by_distance,
                      pass->active,       pass->step_cost, pass->cost_until_horizon};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        pool_drop(pass->owner, arrays[i]);
    }
    return pass->values;
}
