#include "solvers/coorhit/backup.h"

#include <string.h>

static void add_by_shape(pool_t *owner, choice_shapes_t *shapes, uint32_t from, uint32_t choice,
                         move_t move) {
    if (move.count == 1) {
        (void)VECTOR_PUSH(owner, shapes->unary,
                          (unary_choice_t){from, move.successor[0], move.probability[0]});
    } else if (move.count == 2) {
        binary_choice_t binary = {from,
                                  {move.successor[0], move.successor[1]},
                                  {move.probability[0], move.probability[1]}};
        (void)VECTOR_PUSH(owner, shapes->binary, binary);
    } else {
        (void)VECTOR_PUSH(owner, shapes->general, (general_choice_t){from, choice});
    }
}

choice_shapes_t shapes_of(pool_t *owner, const mdp_t *levels) {
    choice_shapes_t shapes = {.up_to = POOL_NEW(owner, shape_counts_t, levels->states)};
    size_t reach = 0;
    for (uint32_t level = 0; level < levels->states && !owner->failed; level++) {
        for (uint32_t c = levels->first_choice[level]; c < levels->first_choice[level + 1]; c++) {
            move_t move = mdp_move(levels, c);
            add_by_shape(owner, &shapes, level, c, move);
            for (uint32_t i = 0; i < move.count; i++) {
                reach = MAX(reach, (size_t)move.successor[i] + 1);
            }
        }
        shapes.up_to[level] =
            (shape_counts_t){(uint32_t)shapes.unary.count, (uint32_t)shapes.binary.count,
                             (uint32_t)shapes.general.count, (uint32_t)reach};
    }
    return shapes;
}

backup_t backup_new(pool_t *owner, const value_array_t *array, const choice_shapes_t *shapes) {
    return (backup_t){
        .array = array,
        .shapes = shapes,
        .outcomes = outcomes_new(owner, array->slots - 1, POOL_NEW(owner, uint32_t, array->slots)),
        .choices = POOL_NEW(owner, uint32_t, array->slots),
        .expected = POOL_NEW(owner, double, array->mdp.states),
        .lowest = POOL_NEW(owner, double, array->mdp.states),
        .lowest_binary = POOL_NEW(owner, double, shapes->binary.count),
        .lowest_general = POOL_NEW(owner, double, shapes->general.count),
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
static void add_row(const value_array_t *array, const uint32_t *head, double probability,
                    uint32_t length, double *restrict sum) {
    uint32_t heads = array->slots - 1;
    const double *row = value_array_row(array, head);
    size_t rank = (size_t)(row - array->values), level = MIN(length, (size_t)head[0] + 1);
    for (size_t i = 0; i < level; i++) {
        sum[i] += probability * row[i];
    }
    for (uint32_t slot = 1; level < length; slot++) {
        const size_t *offsets = value_array_offsets(array, slot);
        rank += value_array_offsets(array, slot - 1)[head[slot - 1]] - offsets[head[slot - 1]];
        for (size_t end = slot < heads ? MIN(length, (size_t)head[slot] + 1) : length; level < end;
             level++) {
            sum[level] += probability * array->values[rank + offsets[level]];
        }
    }
}

/* Lowers the minima by the head's current joint choice. Returns the work done. */
WIDEST_VECTORS static size_t try_joint_choice(backup_t *backup, uint32_t last_level) {
    const choice_shapes_t *shapes = backup->shapes;
    const mdp_t *levels = &backup->array->mdp;
    outcomes_t *outcomes = &backup->outcomes;
    uint32_t length = shapes->up_to[last_level].reach;
    double *restrict expected = memset(backup->expected, 0, length * sizeof *expected);
    size_t work = length;
    for (uint32_t i = 0; i < outcomes->slots; i++) {
        outcomes->moves[i] = mdp_move(levels, backup->choices[i]);
    }
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        if (outcomes->probability > 0) {
            add_row(backup->array, outcomes->states, outcomes->probability, length, expected);
        }
        work += length / 2 + ROW_WORK_PER_SLOT * (size_t)outcomes->slots;
    }
    double *restrict lowest = backup->lowest, *restrict lowest_binary = backup->lowest_binary;
    for (size_t i = 0; i < length; i++) {
        lowest[i] = MIN(lowest[i], expected[i]);
    }
    const binary_choice_t *binary = shapes->binary.at;
    for (size_t i = 0, count = shapes->up_to[last_level].binary; i < count; i++) {
        lowest_binary[i] =
            MIN(lowest_binary[i], binary[i].probability[0] * expected[binary[i].level[0]] +
                                      binary[i].probability[1] * expected[binary[i].level[1]]);
    }
    for (size_t i = 0; i < shapes->up_to[last_level].general; i++) {
        backup->lowest_general[i] = MIN(backup->lowest_general[i],
                                        mdp_expect(levels, shapes->general.at[i].choice, expected));
    }
    return work;
}

/* Agents on one level choose in ascending order, but for the first, whose choice is given. */
static void reset_choices_from(backup_t *backup, const uint32_t *head, uint32_t first) {
    for (uint32_t i = first; i < backup->outcomes.slots; i++) {
        backup->choices[i] = i > 1 && head[i] == head[i - 1]
                                 ? backup->choices[i - 1]
                                 : backup->array->mdp.first_choice[head[i]];
    }
}

static bool advance_head_choices(backup_t *backup, const uint32_t *head) {
    for (uint32_t i = backup->outcomes.slots; i-- > 1;) {
        if (++backup->choices[i] < backup->array->mdp.first_choice[head[i] + 1]) {
            reset_choices_from(backup, head, i + 1);
            return true;
        }
    }
    return false;
}

/* Completes the backup with the last agent's best choice at each level. */
static void choose_last(const backup_t *backup, uint32_t last_level, double *restrict out) {
    const choice_shapes_t *shapes = backup->shapes;
    shape_counts_t counts = shapes->up_to[last_level];
    fill_with_infinity(out, (size_t)last_level + 1);
    for (size_t i = 0; i < counts.unary; i++) {
        const unary_choice_t *move = &shapes->unary.at[i];
        out[move->from] = MIN(out[move->from], 1 + move->probability * backup->lowest[move->level]);
    }
    for (size_t i = 0; i < counts.binary; i++) {
        uint32_t from = shapes->binary.at[i].from;
        out[from] = MIN(out[from], 1 + backup->lowest_binary[i]);
    }
    for (size_t i = 0; i < counts.general; i++) {
        uint32_t from = shapes->general.at[i].from;
        out[from] = MIN(out[from], 1 + backup->lowest_general[i]);
    }
}

size_t back_up_row(backup_t *backup, const uint32_t *head, uint32_t choice, uint32_t last_level,
                   double *out) {
    size_t work = 0;
    fill_with_infinity(backup->lowest, backup->shapes->up_to[last_level].reach);
    fill_with_infinity(backup->lowest_binary, backup->shapes->up_to[last_level].binary);
    fill_with_infinity(backup->lowest_general, backup->shapes->up_to[last_level].general);
    backup->choices[0] = choice;
    reset_choices_from(backup, head, 1);
    do {
        work += try_joint_choice(backup, last_level);
    } while (advance_head_choices(backup, head));
    choose_last(backup, last_level, out);
    return work;
}
