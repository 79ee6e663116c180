/* The backward pass without durations. Every backup reads the step before, so nothing can be done
 * for several steps at once, and it is the number of loads that counts. */
#include "agent/pass/backward_rows.h"

#include <assert.h>
#include <string.h>

/* Storing the values by time is worth this many times the memory. */
enum { MAX_SPARE_FACTOR = 4 };

/* Results are stored this many at a time, since a load may have to wait for the stores before it.
 */
enum { STEP_BATCH = 64 };

enum { SURE_CHOICES = 4 };

/* A backup is due from `begin` up to, but without, `end` steps left. */
typedef struct {
    uint32_t begin, end;
    int32_t target; /* the state's row */
} due_t;

/* A state with few choices, each of which has one successor. The last is repeated. */
typedef struct {
    due_t due;
    int32_t source[SURE_CHOICES];
} sure_state_t;

/* A choice of another state. Most have two edges at most. With those copied here, and a single edge
 * split into two halves, a backup has no branch to mispredict. */
typedef struct {
    due_t due;
    uint32_t choice;
    double probability[2];
    int32_t source[2];
    bool is_first, has_edges;
    bool has_more_terms; /* further edges, or a cost of arriving */
} step_choice_t;

/* Backups of one of those two kinds. Those from `first` up to `end` in `due` are the ones to do. */
typedef struct {
    char *all; /* in the order in which they begin */
    char *due;
    uint32_t count, first, end;
    uint32_t next_end; /* the first time at which one of those ends */
} step_list_t;

typedef struct step_lists {
    step_list_t sure, others;
    const bool *is_useful; /* that they were made for */
    bool are_current;      /* whether another run without a rule can use them */
} step_lists_t;

static uint32_t first_timely(const backward_t *pass, uint32_t state) {
    return (uint32_t)MAX(pass->mdp->distance[state], pass->begin);
}

/* The fewest steps left that any row holds. */
static uint32_t first_column(const backward_t *pass) {
    return pass->begin - (pass->begin > 0);
}

/* A row begins with its own first entry, or earlier if another row reads it there. */
static void find_row_begins(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        pass->row_begin[s] =
            pass->coverage < FROM_EVERY_STATE ? first_timely(pass, s) : pass->begin;
    }
    pass->work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t first = first_timely(pass, s);
        if (first >= backward_row_end(pass, s)) {
            continue;
        }
        pass->work += (backward_row_end(pass, s) - first) * backward_state_work(mdp, s);
        for (uint32_t e = mdp->first_edge[mdp->first_choice[s]];
             e < mdp->first_edge[mdp->first_choice[s + 1]]; e++) {
            int64_t *begin = &pass->row_begin[mdp->successor[e]];
            *begin = (int64_t)MIN(*begin, first - 1);
        }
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
            assert(high == 0 || pass->mdp->earliest[high - 1] <= pass->mdp->earliest[high] ||
                   pass->coverage != FROM_STARTS);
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
size_t steps_lay_out(backward_t *pass) {
    if (pass->steps) {
        pass->steps->are_current = false;
    }
    find_row_begins(pass);
    size_t entries = place_by_state(pass);
    if (pass->coverage == FROM_STARTS || pass->coverage == FROM_EVERY_STATE) {
        size_t by_time = place_by_time(pass);
        size_t room = MIN(MAX_SPARE_FACTOR * entries, pass->budget->memory / 2 / sizeof(double));
        entries = by_time <= room ? by_time : place_by_state(pass);
    }
    return entries;
}

static bool is_sure_state(const mdp_t *mdp, uint32_t state) {
    const uint32_t *first = &mdp->first_choice[state];
    bool is_sure = first[1] - first[0] <= SURE_CHOICES;
    for (uint32_t c = first[0]; is_sure && c < first[1]; c++) {
        is_sure = mdp->first_edge[c + 1] - mdp->first_edge[c] == 1 && mdp->arrive[c] == 0;
    }
    return is_sure;
}

static step_list_t list_new(pool_t *owner, size_t count, size_t size) {
    return (step_list_t){pool_alloc(owner, count, size), .due = pool_alloc(owner, count, size)};
}

static void allocate_lists(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    size_t sure = 0, others = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        sure += is_sure_state(mdp, s);
        others += is_sure_state(mdp, s) ? 0 : mdp->first_choice[s + 1] - mdp->first_choice[s];
    }
    step_lists_t lists = {list_new(pass->owner, sure, sizeof(sure_state_t)),
                          .others = list_new(pass->owner, others, sizeof(step_choice_t))};
    pass->steps = pool_copy(pass->owner, &lists, 1, sizeof lists);
}

void steps_release(backward_t *pass) {
    step_lists_t *lists = pass->steps;
    if (lists) {
        void *arrays[] = {lists->sure.all, lists->sure.due, lists->others.all, lists->others.due,
                          lists};
        for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
            pool_drop(pass->owner, arrays[i]);
        }
    }
}

static void list_sure_state(const backward_t *pass, uint32_t state, due_t due) {
    const mdp_t *mdp = pass->mdp;
    choice_range_t choices = allowed_choices(pass, state);
    sure_state_t listed = {.due = due};
    uint32_t count = 0;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        for (uint32_t i = count; is_useful(pass, c) && i < SURE_CHOICES; i++) {
            listed.source[i] = (int32_t)pass->row[mdp->successor[mdp->first_edge[c]]];
        }
        count += is_useful(pass, c);
    }
    ((sure_state_t *)pass->steps->sure.all)[pass->steps->sure.count++] = listed;
}

static step_choice_t copy_choice(const backward_t *pass, uint32_t choice, due_t due) {
    const mdp_t *mdp = pass->mdp;
    uint32_t first = mdp->first_edge[choice], edges = mdp->first_edge[choice + 1] - first;
    step_choice_t copy = {due, choice, .has_edges = edges > 0,
                          .has_more_terms = edges > 2 || mdp->arrive[choice] > 0};
    for (uint32_t i = 0; i < 2 && edges > 0; i++) {
        uint32_t e = first + (edges > 1 ? i : 0);
        copy.probability[i] = edges > 1 ? mdp->probability[e] : mdp->probability[e] / 2;
        copy.source[i] = (int32_t)pass->row[mdp->successor[e]];
    }
    return copy;
}

static void list_choices(const backward_t *pass, uint32_t state, due_t due) {
    choice_range_t choices = allowed_choices(pass, state);
    step_list_t *list = &pass->steps->others;
    for (uint32_t c = choices.first, first = list->count; c < choices.end; c++) {
        if (is_useful(pass, c)) {
            step_choice_t *copy = (step_choice_t *)list->all + list->count;
            *copy = copy_choice(pass, c, due);
            copy->is_first = list->count++ == first;
        }
    }
}

static void make_lists(const backward_t *pass) {
    step_lists_t *lists = pass->steps;
    lists->sure.count = lists->others.count = 0;
    for (uint32_t i = 0; i < pass->timely_states; i++) {
        uint32_t state = pass->by_distance[i];
        due_t due = {first_timely(pass, state), backward_row_end(pass, state),
                     (int32_t)pass->row[state]};
        if (due.begin < due.end) {
            (is_sure_state(pass->mdp, state) ? list_sure_state : list_choices)(pass, state, due);
        }
    }
    lists->is_useful = pass->costs.bans.is_useful;
    lists->are_current = !pass->costs.rule;
}

/* Rows that began early tend to end early, so few backups move if the gaps close towards the back.
 */
ALWAYS_INLINE void drop_ended(step_list_t *list, size_t size, uint32_t left) {
    uint32_t kept = list->end;
    list->next_end = NONE;
    for (uint32_t i = list->end; i-- > list->first;) {
        uint32_t end = ((const due_t *)(list->due + i * size))->end;
        if (end > left) {
            list->next_end = end < list->next_end ? end : list->next_end;
            if (--kept != i) {
                memcpy(list->due + kept * size, list->due + i * size, size);
            }
        }
    }
    list->first = kept;
}

/* `size` is that of an item, each of which begins with its due_t. */
ALWAYS_INLINE void update_list(step_list_t *list, size_t size, uint32_t left) {
    for (; list->end < list->count; list->end++) {
        const due_t *next = (const due_t *)(list->all + list->end * size);
        if (next->begin > left) {
            break;
        }
        memcpy(list->due + list->end * size, next, size);
        list->next_end = next->end < list->next_end ? next->end : list->next_end;
    }
    if (left >= list->next_end) {
        drop_ended(list, size, left);
    }
}

/* What all backups of one step share. */
typedef struct {
    const backward_t *pass;
    double *values;
    ptrdiff_t column, column_before;
    double cost, least_chance;
    bool is_chance; /* a constant wherever this is used */
} step_t;

ALWAYS_INLINE double with_cost(step_t step, double expected) {
    return step.is_chance ? as_chance(expected, step.least_chance) : expected + step.cost;
}

ALWAYS_INLINE void back_up_sure_states(step_t step, const sure_state_t *list, uint32_t count) {
    for (const sure_state_t *state = list; state < list + count; state++) {
        double after[SURE_CHOICES];
        for (int i = 0; i < SURE_CHOICES; i++) {
            after[i] = step.values[state->source[i] + step.column_before];
        }
        double best = MIN(MIN(after[0], after[1]), MIN(after[2], after[3]));
        step.values[state->due.target + step.column] = step.is_chance ? best : best + step.cost;
    }
}

static double more_terms(const backward_t *pass, uint32_t choice, double sum, ptrdiff_t column) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t e = mdp->first_edge[choice] + 2; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * pass->values[pass->row[mdp->successor[e]] + column];
    }
    return sum + pass->costs.arrival_cost * mdp->arrive[choice];
}

/* The choices of a state are adjacent, so their minimum can stay in a register. */
ALWAYS_INLINE void back_up_choices(step_t step, const step_choice_t *list, uint32_t count) {
    static const double restart[] = {-INFINITY, INFINITY};
    double best = INFINITY, sums[STEP_BATCH];
    for (uint32_t begin = 0; begin < count; begin += STEP_BATCH) {
        const step_choice_t *batch = list + begin;
        uint32_t size = (uint32_t)MIN(count - begin, STEP_BATCH);
        for (uint32_t i = 0; i < size; i++) {
            const step_choice_t *copy = &batch[i];
            double sum = 0;
            if (copy->has_edges) {
                sum = copy->probability[0] * step.values[copy->source[0] + step.column_before] +
                      copy->probability[1] * step.values[copy->source[1] + step.column_before];
            }
            sum = copy->has_more_terms
                      ? more_terms(step.pass, copy->choice, sum, step.column_before)
                      : sum;
            best = MIN(sum, MAX(best, restart[copy->is_first]));
            sums[i] = best;
        }
        for (uint32_t i = 0; i < size; i++) {
            sums[i] = with_cost(step, sums[i]);
        }
        for (uint32_t i = 0; i < size; i++) {
            step.values[batch[i].due.target + step.column] = sums[i];
        }
    }
}

ALWAYS_INLINE void back_up_step(const backward_t *pass, uint32_t left, bool is_chance) {
    step_list_t *sure = &pass->steps->sure, *others = &pass->steps->others;
    step_t step = {pass,
                   pass->values,
                   pass->column[left],
                   left > 0 ? pass->column[left - 1] : 0,
                   pass->step_cost[left],
                   pass->costs.least_chance,
                   is_chance};
    update_list(sure, sizeof(sure_state_t), left);
    update_list(others, sizeof(step_choice_t), left);
    back_up_sure_states(step, (const sure_state_t *)sure->due + sure->first,
                        sure->end - sure->first);
    back_up_choices(step, (const step_choice_t *)others->due + others->first,
                    others->end - others->first);
}

VECTORISED(void, step_for_chances, (const backward_t *pass, uint32_t left),
           back_up_step(pass, left, true));
VECTORISED(void, step_for_costs, (const backward_t *pass, uint32_t left),
           back_up_step(pass, left, false));

static void fill_late_entries(const backward_t *pass) {
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        uint32_t end = (uint32_t)MIN(pass->mdp->distance[s], backward_row_end(pass, s));
        for (int64_t left = pass->row_begin[s]; left < end; left++) {
            *backward_entry(pass, s, left) = backward_value(pass, s, (uint32_t)left);
        }
    }
}

bool steps_back_up(backward_t *pass) {
    if (!pass->steps) {
        allocate_lists(pass);
    }
    step_lists_t *lists = pass->steps;
    if (pass->owner->failed) {
        return false;
    }
    if (!lists->are_current || pass->costs.rule || lists->is_useful != pass->costs.bans.is_useful) {
        make_lists(pass);
    }
    lists->sure.first = lists->sure.end = lists->others.first = lists->others.end = 0;
    lists->sure.next_end = lists->others.next_end = NONE;
    fill_late_entries(pass);
    bans_t bans = pass->costs.bans;
    for (uint32_t left = pass->begin; left < pass->end; left++) {
        if (backward_must_stop(pass, 1)) {
            return false;
        }
        (pass->costs.least_chance > 0 ? step_for_chances
                                      : step_for_costs)[pass->budget->vectors](pass, left);
        backward_apply_bans(pass, &bans, left);
    }
    return true;
}
