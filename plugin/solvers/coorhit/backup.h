/* The Bellman backup of one row of a lattice, for one choice of its head's first agent.
 *
 * A row's configurations share a head: the levels of all agents but the last. For each joint choice
 * of the head, the expected values after it are a weighted sum of other rows, and only then does
 * the last agent choose. That costs a few vector operations where a search would look up each
 * outcome of each joint choice. */
#ifndef MSSP_SOLVERS_COORHIT_BACKUP_H
#define MSSP_SOLVERS_COORHIT_BACKUP_H

#include "multiagent/product/outcomes.h"
#include "solvers/coorhit/lattice.h"

/* Choices with one outcome short of a target, with two, and with any other number. */
typedef struct {
    uint32_t from, level;
    double probability;
} hop_t;

typedef struct {
    uint32_t from, level[2];
    double probability[2];
} coin_t;

typedef struct {
    uint32_t from, choice;
} fan_t;

/* What belongs to a level and the lower ones. */
typedef struct {
    uint32_t hops, coins, fans;
    uint32_t reach; /* 1 + the highest level that those choices lead to */
} shape_counts_t;

/* The last agent's choices by shape, each list in order of levels. */
typedef struct {
    VECTOR(hop_t) hops;
    VECTOR(coin_t) coins;
    VECTOR(fan_t) fans;
    shape_counts_t *up_to; /* for each level */
} choice_shapes_t;

/* One thread's scratch. */
typedef struct {
    const lattice_t *table;
    const choice_shapes_t *shapes;
    outcomes_t outcomes;
    uint32_t *choices;
    double *expected, *lowest, *by_coin, *by_fan;
} backup_t;

/* Check owner->failed afterwards. */
choice_shapes_t shapes_of(pool_t *owner, const mdp_t *levels);
backup_t backup_new(pool_t *owner, const lattice_t *table, const choice_shapes_t *shapes);

/* The head's first agent takes `choice`, wherever it is, and the rest of `head` ascends. Writes the
 * values for the last agent's levels up to `top`, and returns the work done. */
size_t back_up_row(backup_t *scratch, const uint32_t *head, uint32_t choice, uint32_t top,
                   double *out);

#endif
