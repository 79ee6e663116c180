#include "solvers/coorhit/backup.h"

#include <string.h>

static void file_choice(pool_t *owner, choice_shapes_t *shapes, uint32_t from, uint32_t choice,
                        move_t step) {
    if (step.count == 1) {
        (void)VECTOR_PUSH(owner, shapes->hops,
                          (hop_t){from, step.successor[0], step.probability[0]});
    } else if (step.count == 2) {
        coin_t toss = {from,
                       {step.successor[0], step.successor[1]},
                       {step.probability[0], step.probability[1]}};
        (void)VECTOR_PUSH(owner, shapes->coins, toss);
    } else {
        (void)VECTOR_PUSH(owner, shapes->fans, (fan_t){from, choice});
    }
}

choice_shapes_t shapes_of(pool_t *owner, const mdp_t *levels) {
    choice_shapes_t shapes = {.up_to = POOL_NEW(owner, shape_counts_t, levels->states)};
    size_t reach = 0;
    for (uint32_t level = 0; level < levels->states && !owner->failed; level++) {
        for (uint32_t c = levels->first_choice[level]; c < levels->first_choice[level + 1]; c++) {
            move_t step = mdp_move(levels, c);
            file_choice(owner, &shapes, level, c, step);
            for (uint32_t i = 0; i < step.count; i++) {
                reach = more(reach, (size_t)step.successor[i] + 1);
            }
        }
        shapes.up_to[level] =
            (shape_counts_t){(uint32_t)shapes.hops.count, (uint32_t)shapes.coins.count,
                             (uint32_t)shapes.fans.count, (uint32_t)reach};
    }
    return shapes;
}

backup_t backup_new(pool_t *owner, const lattice_t *table, const choice_shapes_t *shapes) {
    return (backup_t){
        .table = table,
        .shapes = shapes,
        .outcomes = outcomes_new(owner, table->slots - 1, POOL_NEW(owner, uint32_t, table->slots)),
        .choices = POOL_NEW(owner, uint32_t, table->slots),
        .expected = POOL_NEW(owner, double, table->mdp.states),
        .lowest = POOL_NEW(owner, double, table->mdp.states),
        .by_coin = POOL_NEW(owner, double, shapes->coins.count),
        .by_fan = POOL_NEW(owner, double, shapes->fans.count),
    };
}

/* Without contraction, every version rounds alike. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default"), flatten))
#else
#define WIDEST_VECTORS
#endif

/* Adds the values that `head` has with each level below `length`. Past its own row, the last agent
 * has overtaken some of the head, and takes a later slot. */
static void add_row(const lattice_t *table, const uint32_t *head, double probability,
                    uint32_t length, double *restrict sum) {
    uint32_t heads = table->slots - 1;
    const double *row = lattice_row(table, head);
    size_t rank = (size_t)(row - table->values), level = fewer(length, (size_t)head[0] + 1);
    for (size_t i = 0; i < level; i++) {
        sum[i] += probability * row[i];
    }
    for (uint32_t slot = 1; level < length; slot++) {
        const size_t *offsets = lattice_offsets(table, slot);
        rank += lattice_offsets(table, slot - 1)[head[slot - 1]] - offsets[head[slot - 1]];
        for (size_t end = slot < heads ? fewer(length, (size_t)head[slot] + 1) : length;
             level < end; level++) {
            sum[level] += probability * table->values[rank + offsets[level]];
        }
    }
}

WIDEST_VECTORS static size_t try_joint_choice(backup_t *scratch, uint32_t top) {
    const choice_shapes_t *shapes = scratch->shapes;
    const mdp_t *levels = &scratch->table->mdp;
    outcomes_t *outcomes = &scratch->outcomes;
    uint32_t length = shapes->up_to[top].reach;
    double *restrict expected = memset(scratch->expected, 0, length * sizeof *expected);
    size_t work = length;
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        outcomes->moves[i] = mdp_move(levels, scratch->choices[i]);
    }
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        if (outcomes->probability > 0) {
            add_row(scratch->table, outcomes->states, outcomes->probability, length, expected);
        }
        work += length / 2 + 8 * (size_t)outcomes->slots;
    }
    double *restrict lowest = scratch->lowest, *restrict by_coin = scratch->by_coin;
    for (size_t i = 0; i < length; i++) {
        lowest[i] = least(lowest[i], expected[i]);
    }
    const coin_t *coins = shapes->coins.at;
    for (size_t i = 0, count = shapes->up_to[top].coins; i < count; i++) {
        by_coin[i] = least(by_coin[i], coins[i].probability[0] * expected[coins[i].level[0]] +
                                           coins[i].probability[1] * expected[coins[i].level[1]]);
    }
    for (size_t i = 0; i < shapes->up_to[top].fans; i++) {
        scratch->by_fan[i] =
            least(scratch->by_fan[i], mdp_expect(levels, shapes->fans.at[i].choice, expected));
    }
    return work;
}

/* Twins choose in ascending order. */
static void reset_choices_from(backup_t *scratch, const uint32_t *head, uint32_t first) {
    for (uint32_t i = first; i < scratch->outcomes.slots; i++) {
        scratch->choices[i] = i > 1 && head[i] == head[i - 1]
                                  ? scratch->choices[i - 1]
                                  : scratch->table->mdp.first_choice[head[i]];
    }
}

static bool next_joint_choice(backup_t *scratch, const uint32_t *head) {
    for (uint32_t i = scratch->outcomes.slots; i-- > 1;) {
        if (++scratch->choices[i] < scratch->table->mdp.first_choice[head[i] + 1]) {
            reset_choices_from(scratch, head, i + 1);
            return true;
        }
    }
    return false;
}

static void choose_last(const backup_t *scratch, uint32_t top, double *restrict out) {
    const choice_shapes_t *shapes = scratch->shapes;
    shape_counts_t counts = shapes->up_to[top];
    fill_with_infinity(out, (size_t)top + 1);
    for (size_t i = 0; i < counts.hops; i++) {
        const hop_t *step = &shapes->hops.at[i];
        out[step->from] =
            least(out[step->from], 1 + step->probability * scratch->lowest[step->level]);
    }
    for (size_t i = 0; i < counts.coins; i++) {
        uint32_t from = shapes->coins.at[i].from;
        out[from] = least(out[from], 1 + scratch->by_coin[i]);
    }
    for (size_t i = 0; i < counts.fans; i++) {
        uint32_t from = shapes->fans.at[i].from;
        out[from] = least(out[from], 1 + scratch->by_fan[i]);
    }
}

size_t back_up_row(backup_t *scratch, const uint32_t *head, uint32_t choice, uint32_t top,
                   double *out) {
    size_t work = 0;
    fill_with_infinity(scratch->lowest, scratch->shapes->up_to[top].reach);
    fill_with_infinity(scratch->by_coin, scratch->shapes->up_to[top].coins);
    fill_with_infinity(scratch->by_fan, scratch->shapes->up_to[top].fans);
    scratch->choices[0] = choice;
    reset_choices_from(scratch, head, 1);
    do {
        work += try_joint_choice(scratch, top);
    } while (next_joint_choice(scratch, head));
    choose_last(scratch, top, out);
    return work;
}
