/* The Bellman backup of one row of a value array, for one choice of its head's first agent.
 *
 * A row's configurations share a head: the levels of all agents but the last. For each joint
 * choice of the head, the expected values after it are a weighted sum of other rows, and only
 * then does the last agent choose. That costs a few vector operations, where a search would look
 * up each outcome of each joint choice. For that speed, this file enumerates joint choices and
 * adds the cost of a step itself, without multiagent/product/explorer.h. */
#ifndef MSSP_SOLVERS_COORHIT_BACKUP_H
#define MSSP_SOLVERS_COORHIT_BACKUP_H

#include "multiagent/product/outcomes.h"
#include "solvers/coorhit/value_array.h"

/* The work of finding a row, for each level of its head. */
enum { ROW_WORK_PER_SLOT = 8 };

/* The last agent's choices at level `from` come in three shapes, by their number of outcomes that
 * do not arrive: one, two, or any other. The first two get loops without indirection. */
typedef struct {
    uint32_t from, level;
    double probability;
} unary_choice_t;

typedef struct {
    uint32_t from, level[2];
    double probability[2];
} binary_choice_t;

typedef struct {
    uint32_t from, choice;
} general_choice_t;

/* How many choices of each shape belong to a level and the lower ones. */
typedef struct {
    uint32_t unary, binary, general;
    uint32_t reach; /* 1 + the highest level that those choices lead to */
} shape_counts_t;

/* The last agent's choices by shape, each list in order of levels. */
typedef struct {
    VECTOR(unary_choice_t) unary;
    VECTOR(binary_choice_t) binary;
    VECTOR(general_choice_t) general;
    shape_counts_t *up_to; /* for each level */
} choice_shapes_t;

/* One thread's scratch. */
typedef struct {
    const value_array_t *array;
    const choice_shapes_t *shapes;
    outcomes_t outcomes;
    uint32_t *choices;
    double *expected; /* for each next level of the last agent: the value after the head's move */
    /* The least over the head's joint choices: of `expected`, which is all that a unary choice
     * needs, and of the expected value after each other choice. */
    double *lowest, *lowest_binary, *lowest_general;
} backup_t;

/* Check owner->failed afterwards. */
choice_shapes_t shapes_of(pool_t *owner, const mdp_t *levels);
backup_t backup_new(pool_t *owner, const value_array_t *array, const choice_shapes_t *shapes);

/* The head's first agent takes `choice`, wherever it is, and the rest of `head` ascends. Writes the
 * values for the last agent's levels up to `last_level`, and returns the work done. */
size_t back_up_row(backup_t *backup, const uint32_t *head, uint32_t choice, uint32_t last_level,
                   double *out);

#endif
