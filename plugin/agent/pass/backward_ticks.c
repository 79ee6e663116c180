/* The backward pass with durations: its rows, and the order of its work. In each tick the choices
 * that take time come first, then the bans, and last the instant choices. */
#include "agent/pass/backward_moves.h"

#include "support/thread_tuner.h"
#include "support/threads.h"

/* Threads wait for each other after every tick, so each needs this much work in it, in edges. */
enum { SHARD_TICK_WORK = 2000, MAX_SHARDS = 64 };

typedef struct tick_lists {
    thread_tuner_t tuner;
    uint32_t count;
    shard_t shards[];
} tick_lists_t;

static const int64_t NO_ROW = INT64_MAX;

static int64_t lower(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static int64_t higher(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* A segment begins within a block, and computes the whole of that again. */
static uint32_t first_tick(const backward_t *pass) {
    return pass->begin / BLOCK * BLOCK;
}

/* Of a state that is not late throughout the span. */
static uint32_t first_turn(const backward_t *pass, uint32_t state) {
    return (uint32_t)MAX(pass->mdp->distance[state] / LONGEST_STRIDE * LONGEST_STRIDE,
                         first_tick(pass));
}

static bool is_backed_up(const backward_t *pass, uint32_t state) {
    return MAX(pass->mdp->distance[state], first_tick(pass)) < backward_row_end(pass, state);
}

/* The fewest ticks left at which the turns of a choice, from `first` up to `end`, read a row. */
static int64_t first_read(const mdp_t *mdp, uint32_t choice, uint32_t way, int64_t first,
                          int64_t end) {
    int64_t latest = spread_latest(mdp_spread(mdp, choice, way));
    if (is_simple_move(mdp, choice)) {
        return latest - BLOCK < end ? higher(first - latest, -BLOCK) : NO_ROW;
    }
    int64_t block = first / BLOCK * BLOCK;
    return higher(block - latest,
                  lower(row_distance(mdp, row_of_way(mdp, choice, way)), block) - BLOCK);
}

static void extend_rows_that_are_read(backward_t *pass, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = pass->mdp;
    uint32_t end = backward_row_end(pass, state);
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t row = row_of_way(mdp, choice, way);
        int64_t *begin = &pass->row_begin[row];
        if (spread.count > 0 && is_backed_up(pass, state)) {
            *begin = lower(*begin, first_read(mdp, choice, way, first_turn(pass, state), end));
        }
        /* A long move may first read an entry of an earlier segment in a later one. */
        int64_t kept =
            spread.count > 0 && pass->begin > 0
                ? higher((int64_t)first_tick(pass) - spread_latest(spread), row_distance(mdp, row))
                : NO_ROW;
        *begin = kept < backward_row_end(pass, row) && end > first_tick(pass) ? lower(*begin, kept)
                                                                              : *begin;
    }
}

/* With the room after its end. */
static int64_t row_limit(const backward_t *pass, uint32_t row) {
    return (int64_t)backward_row_end(pass, row) + BLOCK;
}

/* A turn's entries fill whole cache lines if the rows are placed at multiples of this. */
enum { LINE_ENTRIES = 8 };

size_t ticks_lay_out(backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    pass->work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        pass->row_begin[s] = pass->coverage == AS_TABLE ? 0
                             : is_backed_up(pass, s)    ? first_turn(pass, s)
                                                        : NO_ROW;
        if (is_backed_up(pass, s)) {
            size_t ticks = backward_row_end(pass, s) - MAX(mdp->distance[s], first_tick(pass));
            pass->work += ticks * backward_state_work(mdp, s);
        }
    }
    pass->row_begin[mdp->states] = first_tick(pass);
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            extend_rows_that_are_read(pass, s, c);
        }
    }
    size_t entries = 0;
    for (uint32_t row = 0; row <= mdp->states; row++) {
        if (pass->row_begin[row] < row_limit(pass, row)) {
            entries += (size_t)(pass->row_begin[row] - (int64_t)entries) % LINE_ENTRIES;
            pass->row[row] = (ptrdiff_t)entries - pass->row_begin[row];
            entries += (size_t)(row_limit(pass, row) - pass->row_begin[row]);
        }
    }
    return entries;
}

static void fill_late_entries(const backward_t *pass, uint32_t row, int64_t begin, int64_t end) {
    double *entry = backward_entry(pass, row, begin), most = pass->costs.late_cost;
    double overtime = backward_rule_ticks(pass, row) - (double)begin,
           weight = pass->costs.overtime_weight;
    for (int32_t i = 0; i < (int32_t)(end - begin); i++) {
        entry[i] = isinf(overtime) ? most : MIN(most, weight * (overtime - i));
    }
}

/* The late entries, those of the targets, and the room after each row. */
static void fill_known_entries(const backward_t *pass) {
    const mdp_t *mdp = pass->mdp;
    for (uint32_t row = 0; row <= mdp->states; row++) {
        int64_t begin = pass->row_begin[row], end = backward_row_end(pass, row);
        if (begin < lower(row_distance(mdp, row), end)) {
            fill_late_entries(pass, row, begin, lower(row_distance(mdp, row), end));
        }
        for (int64_t left = higher(begin, end); left < row_limit(pass, row); left++) {
            *backward_entry(pass, row, left) = 0;
        }
    }
    for (int64_t left = higher(pass->row_begin[mdp->states], 0); left < pass->end; left++) {
        *backward_entry(pass, mdp->states, left) =
            pass->costs.arrival_cost - pass->cost_until_horizon[left];
    }
}

static void make_lists(backward_t *pass) {
    size_t tick_work = pass->work / (pass->end - pass->begin);
    size_t count = pass->mdp->instants ? 1 : MAX(MIN(tick_work / SHARD_TICK_WORK, MAX_SHARDS), 1);
    count = count > 1 ? MIN(count, budget_threads(pass->budget)) : 1;
    if (pass->ticks && pass->ticks->count >= count) {
        return;
    }
    ticks_release(pass);
    pass->ticks = pool_alloc(pass->owner, 1, sizeof *pass->ticks + count * sizeof(shard_t));
    for (uint32_t i = 0; pass->ticks && i < count; i++) {
        pass->ticks->shards[pass->ticks->count++] =
            shard_new(pass->owner, pass->mdp, i, (uint32_t)count);
    }
    if (pass->ticks) {
        pass->ticks->tuner = thread_tuner_start(pass->budget, (int)count);
    }
}

void ticks_release(backward_t *pass) {
    for (uint32_t i = 0; pass->ticks && i < pass->ticks->count; i++) {
        shard_free(pass->owner, &pass->ticks->shards[i]);
    }
    pool_drop(pass->owner, pass->ticks);
    pass->ticks = NULL;
}

/* Lists the states whose first turn is at `left`. */
static void list_states(const backward_t *pass, uint32_t index, uint32_t left) {
    shard_t *shard = &pass->ticks->shards[index];
    for (; shard->waiting < pass->timely_states; shard->waiting++) {
        uint32_t state = pass->by_distance[shard->waiting];
        if (pass->mdp->distance[state] >= (size_t)left + LONGEST_STRIDE) {
            break;
        }
        if (shard_of(state, pass->ticks->count) == index && is_backed_up(pass, state)) {
            shard_add_state(pass, shard, state);
        }
    }
}

/* Each shard writes only its own rows, and reads only entries of earlier ticks. */
static void back_up_shards(const backward_t *pass, uint32_t left, uint32_t first, uint32_t step) {
    for (uint32_t i = first; i < pass->ticks->count; i += step) {
        if (left % LONGEST_STRIDE == 0) {
            list_states(pass, i, left);
        }
        shard_back_up(pass, &pass->ticks->shards[i], left);
    }
}

static void back_up_in_threads(const backward_t *pass, uint32_t begin, uint32_t end) {
#pragma omp parallel num_threads(pass->ticks->tuner.threads)
    for (uint32_t left = begin; left < end; left++) {
        back_up_shards(pass, left, (uint32_t)omp_get_thread_num(), (uint32_t)omp_get_num_threads());
#pragma omp barrier
    }
}

static bool back_up_alone(backward_t *pass, bans_t *bans, uint32_t begin, uint32_t end) {
    for (uint32_t left = begin; left < end; left++) {
        back_up_shards(pass, left, 0, 1);
        backward_apply_bans(pass, bans, left);
        if (pass->mdp->instants && !back_up_instant_choices(pass, left)) {
            return false;
        }
    }
    return true;
}

static size_t listed_moves(const tick_lists_t *lists) {
    size_t count = 1;
    for (const shard_t *shard = lists->shards; shard < lists->shards + lists->count; shard++) {
        for (int i = 0; i < STRIDES; i++) {
            count += (size_t)shard->simple_count[i] + shard->general_count[i];
        }
    }
    return count;
}

bool ticks_back_up(backward_t *pass) {
    make_lists(pass);
    if (pass->owner->failed) {
        return false;
    }
    tick_lists_t *lists = pass->ticks;
    for (shard_t *shard = lists->shards; shard < lists->shards + lists->count; shard++) {
        shard_clear(shard);
    }
    fill_known_entries(pass);
    bans_t bans = pass->costs.bans;
    for (uint32_t left = first_tick(pass); left < pass->end; left += LONGEST_STRIDE) {
        uint32_t end = (uint32_t)MIN((size_t)left + LONGEST_STRIDE, pass->end);
        if (backward_must_stop(pass, end - left)) {
            return false;
        }
        if (lists->tuner.threads > 1 && bans.count == 0) {
            back_up_in_threads(pass, left, end);
        } else if (!back_up_alone(pass, &bans, left, end)) {
            return false;
        }
        if (lists->count > 1) {
            thread_tuner_record(&lists->tuner, (double)listed_moves(lists));
        }
    }
    return true;
}
