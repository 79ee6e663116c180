/* The Bellman backups of the backward pass.
 *
 * A choice that takes d ticks reads values that are d ticks old, so d of its results can be
 * computed at once from adjacent entries, which the processor does in vector registers. Choices are
 * therefore listed by their stride, a power of two up to d, and each list has its turn once in that
 * many ticks. The choice of a state with the longest stride comes first and writes the row, and the
 * others lower it. Instant choices come last in each tick, in the order of agent/instants.h. */
#include "agent/pass/backward_rows.h"

enum { LONGEST_STRIDE = 1 << (STRIDES - 1) };

/* Results are stored this many at a time, since a load may have to wait for the stores before it.
 */
enum { STEP_BATCH = 64 };

/* In choices: about as many as are backed up while memory answers. */
enum { PREFETCH_DISTANCE = 12 };

/* A pass of up to this much work, some milliseconds, is finished even if the budget has stopped. So
 * small models get their answer. */
enum { SHORT_PASS_WORK = 1 << 24 };

/* A choice whose state's row is being computed. Most choices have two edges at most. With those
 * copied here, and a single edge split into two halves, a backup has no branch to mispredict. */
typedef struct active_choice {
    double probability[2];
    int32_t source[2]; /* the successors' rows, shifted by the duration less 1 */
    int32_t target;    /* the state's row */
    uint32_t choice;
    uint32_t begin, end; /* between these ticks left, the copied edges apply */
    uint32_t state;
    bool writes_first, has_edges;
    bool has_more_terms; /* further edges, or a cost of arriving */
} active_choice_t;

static int stride_index(uint32_t duration) {
    return 31 - __builtin_clz((uint32_t)MIN(duration, LONGEST_STRIDE));
}

void backward_allocate_lists(backward_t *pass) {
    size_t counts[STRIDES] = {0};
    for (uint32_t c = 0; c < pass->mdp->choices; c++) {
        counts[stride_index((uint32_t)MAX(mdp_duration(pass->mdp, c), 1))]++;
    }
    for (int i = 0; i < STRIDES; i++) {
        pass->active[i] = POOL_NEW(pass->owner, active_choice_t, counts[i]);
    }
}

typedef struct {
    uint32_t first, end;
} choice_range_t;

static choice_range_t allowed_choices(const backward_t *pass, uint32_t state) {
    const uint32_t *first = &pass->mdp->first_choice[state], *rule = pass->costs.rule;
    return rule && rule[state] != NONE ? (choice_range_t){rule[state], rule[state] + 1}
                                       : (choice_range_t){first[0], first[1]};
}

static active_choice_t copy_choice(const backward_t *pass, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = pass->mdp;
    uint32_t first = mdp->first_edge[choice], edges = mdp->first_edge[choice + 1] - first;
    uint32_t duration = mdp_duration(mdp, choice);
    active_choice_t active = {
        .target = (int32_t)pass->row[state],
        .choice = choice,
        .begin = (uint32_t)MAX(backward_first_timely(pass, state), duration),
        .end = backward_row_end(pass, state),
        .state = state,
        .has_edges = edges > 0,
        .has_more_terms = edges > 2 || (pass->costs.arrival_cost < 0 && mdp->arrive[choice] > 0)};
    if (edges == 0 || active.begin >= active.end) {
        active.begin = NONE;
        return active;
    }
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t e = first + (edges > 1 ? i : 0);
        active.probability[i] = edges > 1 ? mdp->probability[e] : mdp->probability[e] / 2;
        active.source[i] = (int32_t)(pass->row[mdp->successor[e]] - (duration - 1));
    }
    return active;
}

static void activate(backward_t *pass, uint32_t state, uint32_t *counts) {
    if (backward_first_timely(pass, state) >= backward_row_end(pass, state)) {
        return;
    }
    choice_range_t choices = allowed_choices(pass, state);
    const bool *is_useful = pass->costs.bans.is_useful;
    active_choice_t *writer = NULL;
    int longest = -1;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        if (mdp_duration(pass->mdp, c) > 0 && (!is_useful || is_useful[c])) {
            int index = stride_index(mdp_duration(pass->mdp, c));
            active_choice_t *active = &pass->active[index][counts[index]++];
            *active = copy_choice(pass, state, c);
            writer = index > longest ? active : writer;
            longest = index > longest ? index : longest;
        }
    }
    if (writer) {
        writer->writes_first = true;
    }
}

static void activate_up_to(backward_t *pass, uint32_t distance, uint32_t *waiting,
                           uint32_t *counts) {
    while (*waiting < pass->timely_states &&
           pass->mdp->distance[pass->by_distance[*waiting]] <= distance) {
        activate(pass, pass->by_distance[(*waiting)++], counts);
    }
}

static inline double as_chance(double value, double least_chance) {
    return MIN(value, value > least_chance ? 1 : 0);
}

/* For the ends of a row, and for a choice without edges. */
static void back_up_slowly(const backward_t *pass, const active_choice_t *active, uint32_t begin,
                           uint32_t end) {
    double least_chance = pass->costs.least_chance;
    begin = (uint32_t)MAX(begin, backward_first_timely(pass, active->state));
    for (uint32_t left = begin; left < MIN(end, active->end); left++) {
        double cost = backward_choice_cost(pass, active->choice, left);
        double *entry = backward_entry(pass, active->state, left);
        cost = least_chance > 0 ? as_chance(cost, least_chance) : cost;
        *entry = active->writes_first ? cost : MIN(*entry, cost);
    }
}

/* What all backups of one list share in one turn. */
typedef struct {
    const backward_t *pass;
    double *values;
    ptrdiff_t column, column_before;
    uint32_t left;
    double step_cost, least_chance, arrival_cost;
} turn_t;

#define INLINE static inline __attribute__((always_inline))

INLINE void add_more_terms(const turn_t *turn, uint32_t choice, double *sum, int stride) {
    const mdp_t *mdp = turn->pass->mdp;
    ptrdiff_t column = turn->column_before - (stride > 1 ? mdp->duration[choice] - 1 : 0);
    for (uint32_t e = mdp->first_edge[choice] + 2; e < mdp->first_edge[choice + 1]; e++) {
        const double *after = &turn->values[turn->pass->row[mdp->successor[e]] + column];
        for (int i = 0; i < stride; i++) {
            sum[i] += mdp->probability[e] * after[i];
        }
    }
    for (int i = 0; turn->arrival_cost < 0 && i < stride; i++) {
        sum[i] += turn->arrival_cost * mdp->arrive[choice];
    }
}

static turn_t turn_of(const backward_t *pass, uint32_t left) {
    return (turn_t){pass,
                    pass->values,
                    pass->column[left],
                    left > 0 ? pass->column[left - 1] : 0,
                    left,
                    pass->step_cost[left],
                    pass->costs.least_chance,
                    pass->costs.arrival_cost};
}

/* Sets `sum` to the expected values after the choice. */
INLINE void add_edges(const turn_t *turn, const active_choice_t *active, double *sum, int stride) {
    const double *first = &turn->values[active->source[0] + turn->column_before];
    const double *second = &turn->values[active->source[1] + turn->column_before];
    for (int i = 0; i < stride; i++) {
        sum[i] = active->probability[0] * first[i] + active->probability[1] * second[i];
    }
    if (active->has_more_terms) {
        add_more_terms(turn, active->choice, sum, stride);
    }
}

INLINE void back_up_quickly(const turn_t *turn, const active_choice_t *active, int stride,
                            bool is_chance) {
    double *entry = &turn->values[active->target + turn->column], sum[LONGEST_STRIDE];
    add_edges(turn, active, sum, stride);
    const double *until = turn->pass->cost_until_horizon + turn->left;
    const double *until_after =
        stride > 1 ? until - turn->pass->mdp->duration[active->choice] : until;
    for (int i = 0; i < stride; i++) {
        double move_cost = stride > 1 ? until[i] - until_after[i] : turn->step_cost;
        sum[i] = is_chance ? as_chance(sum[i], turn->least_chance) : sum[i] + move_cost;
    }
    static const double unwritten[LONGEST_STRIDE] = {
        INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY,
        INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    const double *before = active->writes_first ? unwritten : entry;
    for (int i = 0; i < stride; i++) {
        sum[i] = MIN(sum[i], before[i]);
    }
    for (int i = 0; i < stride; i++) {
        entry[i] = sum[i];
    }
}

/* On a large model every row is in a cache line of its own. An address may lie outside the rows, so
 * it is computed as a number. */
INLINE void prefetch(const turn_t *turn, const active_choice_t *active, int stride) {
    ptrdiff_t places[] = {active->source[0] + turn->column_before,
                          active->source[1] + turn->column_before, active->target + turn->column};
    for (int i = 0; i < 3; i++) {
        uintptr_t last =
            (uintptr_t)turn->values + (uintptr_t)(places[i] + stride - 1) * sizeof(double);
        __builtin_prefetch((const void *)last); // NOLINT(performance-no-int-to-ptr)
    }
}

/* Drops the choices whose rows have ended, and returns how many are left. */
INLINE uint32_t back_up_list(const backward_t *pass, active_choice_t *list, uint32_t count,
                             uint32_t left, int stride, bool is_chance) {
    turn_t turn = turn_of(pass, left);
    uint32_t end = left - left % (uint32_t)stride + (uint32_t)stride, kept = 0;
    bool is_whole = end - left == (uint32_t)stride;
    for (uint32_t i = 0; i < count; i++) {
        const active_choice_t *active = &list[i];
        if (i + PREFETCH_DISTANCE < count) {
            prefetch(&turn, active + PREFETCH_DISTANCE, stride);
        }
        if (is_whole && left >= active->begin && end <= active->end) {
            back_up_quickly(&turn, active, stride, is_chance);
        } else {
            back_up_slowly(pass, active, left, end);
        }
        if (end < active->end && kept++ < i) {
            list[kept - 1] = *active;
        }
    }
    return kept;
}

/* Without durations the choices of a state are adjacent, and all are listed in the step in which
 * their row begins. So the minimum can stay in a register, and no entry needs a special case. */
INLINE void back_up_steps(const backward_t *pass, const active_choice_t *list, uint32_t count,
                          uint32_t left, bool is_chance) {
    static const double restart[] = {-INFINITY, INFINITY};
    turn_t turn = turn_of(pass, left);
    double best = INFINITY, sums[STEP_BATCH];
    for (uint32_t begin = 0; begin < count; begin += STEP_BATCH) {
        const active_choice_t *batch = list + begin;
        uint32_t size = (uint32_t)MIN(count - begin, STEP_BATCH);
        for (uint32_t i = 0; i < size; i++) {
            double sum = 0;
            if (batch[i].has_edges) {
                add_edges(&turn, &batch[i], &sum, 1);
            } else if (batch[i].has_more_terms) {
                sum = turn.arrival_cost;
            }
            best = MIN(sum, MAX(best, restart[batch[i].writes_first]));
            sums[i] = best;
        }
        for (uint32_t i = 0; i < size; i++) {
            sums[i] = is_chance ? as_chance(sums[i], turn.least_chance) : sums[i] + turn.step_cost;
        }
        for (uint32_t i = 0; i < size; i++) {
            turn.values[batch[i].target + turn.column] = sums[i];
        }
    }
}

/* Rows that began early tend to end early, so few choices move if the gaps close towards the back.
 * Returns the new `first`, and sets *next_end to the first time that another row ends. */
static uint32_t drop_ended(active_choice_t *list, uint32_t first, uint32_t end, uint32_t left,
                           uint32_t *next_end) {
    uint32_t soonest = NONE;
    for (; end > first && list[end - 1].end > left; end--) {
        soonest = list[end - 1].end < soonest ? list[end - 1].end : soonest;
    }
    for (uint32_t i = end; i-- > first;) {
        if (list[i].end > left) {
            soonest = list[i].end < soonest ? list[i].end : soonest;
            list[--end] = list[i];
        }
    }
    *next_end = soonest;
    return end;
}

/* Computes an entry again without its banned choices, before anything reads it. Instant choices are
 * left to their own turn. */
static void apply_bans(const backward_t *pass, uint32_t state, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    if (left < mdp->distance[state] || left >= backward_row_end(pass, state)) {
        return;
    }
    double best = INFINITY;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        if (!is_banned(pass->costs.bans, pass->horizon - left, c) && mdp_duration(mdp, c) > 0) {
            best = MIN(best, backward_choice_cost(pass, c, left));
        }
    }
    *backward_entry(pass, state, left) = best;
}

/* `bans` loses those that are done with. */
static void apply_bans_of_tick(const backward_t *pass, bans_t *bans, uint32_t left) {
    for (; bans->count > 0 && bans->at[bans->count - 1].time + left >= pass->horizon;
         bans->count--) {
        const ban_t *ban = &bans->at[bans->count - 1];
        if (ban->time + left == pass->horizon) {
            apply_bans(pass, ban->state, left);
        }
    }
}

/* Counts one tick's work. A table serves to value a strategy, so it goes on for as long as that
 * may. */
static bool must_stop(backward_t *pass) {
    size_t work = pass->work / (pass->end - pass->begin) + 1;
    pass->work_so_far += work;
    bool is_stopped =
        (pass->coverage == AS_TABLE ? budget_is_overdue : budget_spend)(pass->budget, work);
    return is_stopped && MAX(pass->work, pass->work_so_far) > SHORT_PASS_WORK;
}

static bool run_steps(backward_t *pass) {
    uint32_t waiting = 0, counts[STRIDES] = {0}, first = 0, next_end = NONE;
    bans_t bans = pass->costs.bans;
    for (uint32_t left = pass->begin; left < pass->end; left++) {
        if (must_stop(pass)) {
            return false;
        }
        uint32_t known = counts[0];
        activate_up_to(pass, left, &waiting, counts);
        for (; known < counts[0]; known++) {
            next_end = (uint32_t)MIN(next_end, pass->active[0][known].end);
        }
        if (left >= next_end) {
            first = drop_ended(pass->active[0], first, counts[0], left, &next_end);
        }
        if (pass->costs.least_chance > 0) {
            back_up_steps(pass, pass->active[0] + first, counts[0] - first, left, true);
        } else {
            back_up_steps(pass, pass->active[0] + first, counts[0] - first, left, false);
        }
        apply_bans_of_tick(pass, &bans, left);
    }
    return true;
}

/* Each call has constant arguments, so that the compiler makes a loop of its own for it. */
INLINE void back_up_timed_choices(const backward_t *pass, uint32_t *counts, uint32_t left,
                                  bool is_chance) {
#pragma GCC unroll 5
    for (int i = STRIDES - 1; i >= 0; i--) {
        if (counts[i] > 0 && (left % (1U << i) == 0 || left == pass->begin)) {
            counts[i] = back_up_list(pass, pass->active[i], counts[i], left, 1 << i, is_chance);
        }
    }
}

/* The least cost of the state's instant choices, each repeated until it leaves the state. */
static double best_instant_cost(const backward_t *pass, uint32_t state, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    choice_range_t choices = allowed_choices(pass, state);
    double best = INFINITY;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        double leave = mdp->arrive[c], sum = pass->costs.arrival_cost * leave;
        for (uint32_t e = mdp->first_edge[c]; mdp->duration[c] == 0 && e < mdp->first_edge[c + 1];
             e++) {
            if (mdp->successor[e] != state) {
                sum += mdp->probability[e] * *backward_entry(pass, mdp->successor[e], left);
                leave += mdp->probability[e];
            }
        }
        bool is_allowed =
            mdp->duration[c] == 0 && !is_banned(pass->costs.bans, pass->horizon - left, c);
        best = is_allowed && leave > 0 ? MIN(best, sum / leave) : best;
    }
    double least_chance = pass->costs.least_chance;
    return least_chance > 0 ? as_chance(best, least_chance) : best;
}

/* What the choices that take time have left in the state's entry, if any of them is in use. */
static double best_timed_cost(const backward_t *pass, uint32_t state, uint32_t left) {
    choice_range_t choices = allowed_choices(pass, state);
    const bool *is_useful = pass->costs.bans.is_useful;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        if (pass->mdp->duration[c] > 0 && (!is_useful || is_useful[c])) {
            return *backward_entry(pass, state, left);
        }
    }
    return INFINITY;
}

/* While the members' entries are 0, a choice's cost leaves out its edges to them. All that take
 * time have been backed up together, and the first stands for them. */
static void write_cycle_costs(backward_t *pass, const uint32_t *members, uint32_t size,
                              uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    double *timed_cost = pass->cycles.value;
    for (uint32_t i = 0; i < size; i++) {
        timed_cost[members[i]] = best_timed_cost(pass, members[i], left);
        *backward_entry(pass, members[i], left) = 0;
    }
    for (const uint32_t *member = members; member < members + size; member++) {
        choice_range_t allowed = allowed_choices(pass, *member);
        for (uint32_t c = mdp->first_choice[*member]; c < mdp->first_choice[*member + 1]; c++) {
            double *cost = &pass->cycles.cost[c];
            *cost = INFINITY;
            if (mdp->duration[c] > 0) {
                *cost = timed_cost[*member];
                timed_cost[*member] = INFINITY;
            } else if (c >= allowed.first && c < allowed.end &&
                       !is_banned(pass->costs.bans, pass->horizon - left, c)) {
                *cost = backward_choice_cost(pass, c, left);
            }
        }
    }
}

/* The members of a component share their distance and their earliest time. False after a stop. */
static bool back_up_instant_choices(backward_t *pass, uint32_t left) {
    const instants_t *order = pass->mdp->instants;
    for (uint32_t i = 0; i < order->count; i++) {
        const uint32_t *members = component_members(order, i);
        uint32_t size = component_size(order, i);
        if (left < pass->mdp->distance[*members] || left >= backward_row_end(pass, *members)) {
            continue;
        }
        if (size == 1) {
            *backward_entry(pass, *members, left) =
                MIN(best_timed_cost(pass, *members, left), best_instant_cost(pass, *members, left));
            continue;
        }
        write_cycle_costs(pass, members, size, left);
        if (!cycle_solve(&pass->cycles, i, pass->costs.arrival_cost)) {
            return false;
        }
        for (uint32_t m = 0; m < size; m++) {
            double value = pass->cycles.value[members[m]], least_chance = pass->costs.least_chance;
            *backward_entry(pass, members[m], left) =
                least_chance > 0 ? as_chance(value, least_chance) : value;
        }
    }
    return true;
}

/* A state's choices are listed from the turn that covers its distance until its row ends. */
bool backward_back_up(backward_t *pass) {
    if (!pass->mdp->duration) {
        return run_steps(pass);
    }
    uint32_t waiting = 0, counts[STRIDES] = {0};
    bans_t bans = pass->costs.bans;
    for (uint32_t left = pass->begin; left < pass->end; left++) {
        if (must_stop(pass)) {
            return false;
        }
        activate_up_to(pass, left + LONGEST_STRIDE - 1, &waiting, counts);
        if (pass->costs.least_chance > 0) {
            back_up_timed_choices(pass, counts, left, true);
        } else {
            back_up_timed_choices(pass, counts, left, false);
        }
        apply_bans_of_tick(pass, &bans, left);
        if (pass->mdp->instants && !back_up_instant_choices(pass, left)) {
            return false;
        }
    }
    return true;
}
