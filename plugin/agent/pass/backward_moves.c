#include "agent/pass/backward_moves.h"

#include <string.h>

/* In choices: about as many as are backed up while memory answers. */
enum { PREFETCH_DISTANCE = 12 };

/* The rows of so many stay in the cache from one turn to the next. */
enum { FEW_MOVES = 256 };

/* Where a choice's results go. */
typedef struct {
    int32_t row;  /* the state's */
    uint32_t end; /* of that row */
    uint32_t choice;
    bool writes_first;
} target_t;

/* With its ways copied here, and a single one split into two halves, a backup has no branch to
 * mispredict. */
typedef struct simple_move {
    target_t target;
    double probability[2];
    int32_t source[2]; /* the rows that it leads to, shifted by the duration */
    uint32_t begin;    /* with fewer ticks left, it ends too far past the horizon for any row */
} simple_move_t;

typedef struct term {
    double chance;
    ptrdiff_t source; /* the row that the outcome leads to, shifted by its ticks */
} term_t;

typedef struct general_move {
    target_t target;
    const term_t *terms; /* its outcomes that take less than a block */
    uint32_t term_count;
    uint32_t block;     /* that the next are for; NONE at first */
    double *block_sums; /* of its other outcomes */
} general_move_t;

static uint32_t count_quick_outcomes(const mdp_t *mdp, uint32_t choice) {
    uint32_t count = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        count += spread_count_within(mdp_spread(mdp, choice, way), BLOCK - 1);
    }
    return count;
}

static int stride_index(uint32_t duration) {
    return 31 - __builtin_clz((uint32_t)MIN(duration, LONGEST_STRIDE));
}

shard_t shard_new(pool_t *owner, const mdp_t *mdp, uint32_t index, uint32_t shards) {
    shard_t sizes = {0}, shard = {0};
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s];
             shard_of(s, shards) == index && c < mdp->first_choice[s + 1]; c++) {
            bool is_simple = is_simple_move(mdp, c);
            (is_simple ? sizes.simple_count
                       : sizes.general_count)[stride_index((uint32_t)MAX(mdp->duration[c], 1))]++;
            sizes.blocks_used += !is_simple;
            sizes.terms_used += is_simple ? 0 : count_quick_outcomes(mdp, c);
        }
    }
    for (int i = 0; i < STRIDES; i++) {
        shard.simple[i] = POOL_NEW(owner, simple_move_t, sizes.simple_count[i]);
        shard.general[i] = POOL_NEW(owner, general_move_t, sizes.general_count[i]);
    }
    shard.block_sums = POOL_NEW(owner, double, (size_t)BLOCK *sizes.blocks_used);
    shard.terms = POOL_NEW(owner, term_t, sizes.terms_used);
    return shard;
}

void shard_free(pool_t *owner, shard_t *shard) {
    for (int i = 0; i < STRIDES; i++) {
        pool_drop(owner, shard->simple[i]);
        pool_drop(owner, shard->general[i]);
    }
    pool_drop(owner, shard->block_sums);
    pool_drop(owner, shard->terms);
}

void shard_clear(shard_t *shard) {
    for (int i = 0; i < STRIDES; i++) {
        shard->simple_count[i] = shard->general_count[i] = 0;
    }
    shard->blocks_used = shard->terms_used = shard->waiting = 0;
}

static simple_move_t copy_simple_move(const backward_t *pass, target_t target) {
    const mdp_t *mdp = pass->mdp;
    uint32_t choice = target.choice, first = mdp->first_edge[choice],
             duration = mdp->duration[choice];
    bool has_two = mdp->first_edge[choice + 1] - first + (mdp->arrive[choice] > 0) == 2;
    simple_move_t move = {target, .begin = duration - (uint32_t)MIN(duration, BLOCK)};
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t way = first + (has_two ? i : 0);
        move.probability[i] = *mdp_spread(mdp, choice, way).chance / (has_two ? 1 : 2);
        move.source[i] = (int32_t)(pass->row[row_of_way(mdp, choice, way)] - duration);
    }
    return move;
}

static general_move_t copy_general_move(const backward_t *pass, shard_t *shard, target_t target) {
    const mdp_t *mdp = pass->mdp;
    term_t *terms = shard->terms + shard->terms_used;
    uint32_t choice = target.choice, count = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        for (uint32_t k = 0; k < spread.count && spread.ticks[k] < BLOCK; k++) {
            terms[count++] = (term_t){spread.chance[k],
                                      pass->row[row_of_way(mdp, choice, way)] - spread.ticks[k]};
        }
    }
    shard->terms_used += count;
    return (general_move_t){target, terms, count, NONE,
                            shard->block_sums + BLOCK * shard->blocks_used++};
}

void shard_add_state(const backward_t *pass, shard_t *shard, uint32_t state) {
    const mdp_t *mdp = pass->mdp;
    choice_range_t choices = allowed_choices(pass, state);
    target_t *writer = NULL;
    int first_turn = -1;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        if (mdp->duration[c] == 0 || !is_useful(pass, c)) {
            continue;
        }
        target_t target = {(int32_t)pass->row[state], backward_row_end(pass, state), c, false},
                 *listed = NULL;
        int index = stride_index(mdp->duration[c]), turn = 2 * index + is_simple_move(mdp, c);
        if (is_simple_move(mdp, c)) {
            simple_move_t *move = &shard->simple[index][shard->simple_count[index]++];
            *move = copy_simple_move(pass, target);
            listed = &move->target;
        } else {
            general_move_t *move = &shard->general[index][shard->general_count[index]++];
            *move = copy_general_move(pass, shard, target);
            listed = &move->target;
        }
        writer = turn > first_turn ? listed : writer;
        first_turn = turn > first_turn ? turn : first_turn;
    }
    if (writer) {
        writer->writes_first = true;
    }
}

/* What all backups of one turn share. Its last three members are constants wherever it is used, so
 * that the compiler makes loops of their own for each case. */
typedef struct {
    const backward_t *pass;
    double *values; /* shifted by `left` */
    uint32_t left;
    double least_chance;
    int stride, lanes;
    bool is_chance;
} turn_t;

ALWAYS_INLINE void store(turn_t turn, target_t target, double *restrict sum) {
    static const double unwritten[LONGEST_STRIDE] = {
        INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY,
        INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    static const double certain[LONGEST_STRIDE] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    double *entry = &turn.values[target.row];
    if (turn.is_chance) {
        vector_flush(sum, turn.least_chance, turn.stride, turn.lanes);
    }
    const double *most = turn.is_chance ? certain : unwritten;
    vector_least(entry, sum, target.writes_first ? most : entry, turn.stride, turn.lanes);
}

/* On a large model every row is in a cache line of its own. An address may lie outside the rows, so
 * it is computed as a number. */
ALWAYS_INLINE void prefetch(turn_t turn, const simple_move_t *move) {
    ptrdiff_t places[] = {move->source[0], move->source[1], move->target.row};
    for (int i = 0; i < 3; i++) {
        uintptr_t last =
            (uintptr_t)turn.values + (uintptr_t)(places[i] + turn.stride - 1) * sizeof(double);
        __builtin_prefetch((const void *)last); // NOLINT(performance-no-int-to-ptr)
    }
}

static void back_up_slowly(const backward_t *pass, target_t target, uint32_t left, uint32_t end) {
    double least_chance = pass->costs.least_chance;
    for (; left < MIN(end, target.end); left++) {
        double cost = ticks_choice_entry(pass, target.choice, left);
        double *entry = &pass->values[(ptrdiff_t)target.row + left];
        cost = least_chance > 0 ? as_chance(cost, least_chance) : cost;
        *entry = target.writes_first ? cost : MIN(*entry, cost);
    }
}

/* This and its twin drop the choices whose rows have ended, and return how many are left. */
ALWAYS_INLINE uint32_t back_up_simple_moves(turn_t turn, simple_move_t *list, uint32_t count) {
    uint32_t end = turn.left + (uint32_t)turn.stride, kept = 0;
    for (uint32_t m = 0; m < count; m++) {
        const simple_move_t *move = &list[m];
        if (count > FEW_MOVES && m + PREFETCH_DISTANCE < count) {
            prefetch(turn, move + PREFETCH_DISTANCE);
        }
        if (turn.left >= move->begin) {
            double sum[LONGEST_STRIDE];
            vector_multiple(sum, move->probability[0], &turn.values[move->source[0]], turn.stride,
                            turn.lanes);
            vector_add_multiple(sum, move->probability[1], &turn.values[move->source[1]],
                                turn.stride, turn.lanes);
            store(turn, move->target, sum);
        } else {
            back_up_slowly(turn.pass, move->target, turn.left, end);
        }
        if (end < move->target.end && kept++ < m) {
            list[kept - 1] = *move;
        }
    }
    return kept;
}

/* Adds the outcomes from `first` on, which are late throughout the block. */
ALWAYS_INLINE void add_late_outcomes(const backward_t *pass, spread_t spread, uint32_t first,
                                     uint32_t row, uint32_t block, double *restrict sum) {
    later_t late = spread_later(spread, first);
    double most = pass->costs.late_cost, weight = pass->costs.overtime_weight;
    double overtime = backward_rule_ticks(pass, row) + late.ticks / late.chance - block;
    bool is_constant = !isfinite(overtime);
    for (int i = 0; i < BLOCK; i++) {
        sum[i] += late.chance * (is_constant ? most : MIN(most, weight * (overtime - i)));
    }
}

ALWAYS_INLINE void sum_block(const backward_t *pass, uint32_t choice, uint32_t block,
                             double *restrict out, int lanes) {
    const mdp_t *mdp = pass->mdp;
    double sum[BLOCK] = {0};
    memset(out, 0, sizeof sum);
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t row = row_of_way(mdp, choice, way), quick = spread_count_within(spread, BLOCK - 1);
        uint32_t timely =
            (uint32_t)MAX(quick, spread_count_within(spread, (int64_t)block + BLOCK - 1 -
                                                                 row_distance(mdp, row)));
        for (uint32_t k = quick; k < timely; k++) {
            vector_add_multiple(sum, spread.chance[k],
                                &pass->values[pass->row[row] + block - spread.ticks[k]], BLOCK,
                                lanes);
        }
        if (timely < spread.count && pass->costs.late_cost > 0) {
            add_late_outcomes(pass, spread, timely, row, block, out);
        }
    }
    vector_add_multiple(out, 1, sum, BLOCK, lanes);
}

VECTORISED(void, sum_block_in,
           (const backward_t *pass, uint32_t choice, uint32_t block, double *out),
           sum_block(pass, choice, block, out, lanes));

/* Two sums halve the wait for each addition. */
ALWAYS_INLINE void add_terms(turn_t turn, const general_move_t *move, double *restrict sum) {
    const term_t *term = move->terms, *end = term + move->term_count;
    double other[LONGEST_STRIDE] = {0};
    for (; term + 1 < end; term += 2) {
        vector_add_multiple(sum, term[0].chance, &turn.values[term[0].source], turn.stride,
                            turn.lanes);
        vector_add_multiple(other, term[1].chance, &turn.values[term[1].source], turn.stride,
                            turn.lanes);
    }
    if (term < end) {
        vector_add_multiple(sum, term->chance, &turn.values[term->source], turn.stride, turn.lanes);
    }
    vector_add_multiple(sum, 1, other, turn.stride, turn.lanes);
}

ALWAYS_INLINE uint32_t back_up_general_moves(turn_t turn, general_move_t *list, uint32_t count) {
    uint32_t end = turn.left + (uint32_t)turn.stride, kept = 0, block = turn.left / BLOCK * BLOCK;
    for (uint32_t m = 0; m < count; m++) {
        general_move_t *move = &list[m];
        if (move->block != block) {
            sum_block_in[turn.pass->budget->vectors](turn.pass, move->target.choice, block,
                                                     move->block_sums);
            move->block = block;
        }
        double sum[LONGEST_STRIDE];
        vector_multiple(sum, 1, move->block_sums + (turn.left - block), turn.stride, turn.lanes);
        add_terms(turn, move, sum);
        store(turn, move->target, sum);
        if (end < move->target.end && kept++ < m) {
            list[kept - 1] = *move;
        }
    }
    return kept;
}

ALWAYS_INLINE void take_turn(turn_t turn, shard_t *shard, int index) {
    turn.stride = 1 << index;
    if (turn.left % (1U << index) == 0) {
        shard->simple_count[index] =
            back_up_simple_moves(turn, shard->simple[index], shard->simple_count[index]);
        shard->general_count[index] =
            back_up_general_moves(turn, shard->general[index], shard->general_count[index]);
    }
}

ALWAYS_INLINE void take_turns(const backward_t *pass, shard_t *shard, uint32_t left, int lanes,
                              bool is_chance) {
    turn_t turn = {pass, pass->values + left, left, pass->costs.least_chance, 0, lanes, is_chance};
    take_turn(turn, shard, 4);
    take_turn(turn, shard, 3);
    take_turn(turn, shard, 2);
    take_turn(turn, shard, 1);
    take_turn(turn, shard, 0);
}

VECTORISED(void, take_turns_for_chances, (const backward_t *pass, shard_t *shard, uint32_t left),
           take_turns(pass, shard, left, lanes, true));
VECTORISED(void, take_turns_for_costs, (const backward_t *pass, shard_t *shard, uint32_t left),
           take_turns(pass, shard, left, lanes, false));

void shard_back_up(const backward_t *pass, shard_t *shard, uint32_t left) {
    (pass->costs.least_chance > 0 ? take_turns_for_chances
                                  : take_turns_for_costs)[pass->budget->vectors](pass, shard, left);
}

/* Outcomes of consecutive ticks, in as many sums as fill a vector. */
enum { DOT_SUMS = 8 };

ALWAYS_INLINE double dot_backward(const double *chance, const double *entry, size_t count) {
    double sums[DOT_SUMS] = {0}, sum = 0;
    size_t k = 0;
    for (; k + DOT_SUMS <= count; k += DOT_SUMS) {
        const double *lowest = entry - k - (DOT_SUMS - 1);
        for (int i = 0; i < DOT_SUMS; i++) {
            sums[i] += chance[k + i] * lowest[DOT_SUMS - 1 - i];
        }
    }
    for (; k < count; k++) {
        sum += chance[k] * *(entry - k);
    }
    return sum + (((sums[0] + sums[4]) + (sums[2] + sums[6])) +
                  ((sums[1] + sums[5]) + (sums[3] + sums[7])));
}

VECTORISED(double, dot_backward_in, (const double *chance, const double *entry, size_t count),
           return dot_backward(chance, entry, count));

static double expect_spread(const backward_t *pass, spread_t spread, uint32_t row, uint32_t left) {
    uint32_t timely = spread_count_within(spread, (int64_t)left - row_distance(pass->mdp, row));
    double sum = 0;
    if (timely >= DOT_SUMS && spread_is_dense(spread)) {
        sum = dot_backward_in[pass->budget->vectors](
            spread.chance, backward_entry(pass, row, left - spread.ticks[0]), timely);
    } else {
        for (uint32_t k = 0; k < timely; k++) {
            sum += spread.chance[k] * *backward_entry(pass, row, left - spread.ticks[k]);
        }
    }
    if (timely == spread.count) {
        return sum;
    }
    later_t late = spread_later(spread, timely);
    double overtime = backward_rule_ticks(pass, row) + late.ticks / late.chance - left;
    return sum + weigh(late.chance, backward_late_cost(&pass->costs, overtime));
}

double ticks_choice_entry(const backward_t *pass, uint32_t choice, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    double sum = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t row = row_of_way(mdp, choice, way);
        if (spread.count == 1) {
            sum += *spread.chance * backward_timed_entry(pass, row, (int64_t)left - *spread.ticks);
        } else {
            sum += expect_spread(pass, spread, row, left);
        }
    }
    return sum;
}
