/* The Bellman backup of one row of a lattice, for one choice of its head's first agent.
 *
 * A row's configurations share a head: the levels of all agents but the last. For each joint choice
 * of the head, the expected values after it are a weighted sum of other rows, and only then does
 * the last agent choose. That costs a few vector operations where a search would look up each
 * outcome of each joint choice. */
#ifndef MSSP_COORHIT_BACKUP_H
#define MSSP_COORHIT_BACKUP_H

#include "coorhit/lattice.h"
#include "product/outcomes.h"

/* Choices with one outcome short of a target, with two, and with any other number. */
typedef struct {
    uint32_t from, level;
    double probability;
} hop;

typedef struct {
    uint32_t from, level[2];
    double probability[2];
} coin;

typedef struct {
    uint32_t from, choice;
} fan;

/* What belongs to a level and the lower ones. */
typedef struct {
    uint32_t hops, coins, fans;
    uint32_t reach; /* 1 + the highest level that those choices lead to */
} shape_counts;

/* The last agent's choices by shape, each list in order of levels. */
typedef struct {
    VECTOR(hop) hops;
    VECTOR(coin) coins;
    VECTOR(fan) fans;
    shape_counts *up_to; /* for each level */
} choice_shapes;

/* One thread's scratch. */
typedef struct {
    const lattice *table;
    const choice_shapes *shapes;
    outcome_walk walk;
    uint32_t *choices;
    double *expected, *lowest, *by_coin, *by_fan;
} backup;

/* Check owner->failed afterwards. */
choice_shapes shapes_of(pool *owner, const arena *levels);
backup backup_new(pool *owner, const lattice *table, const choice_shapes *shapes);

/* The head's first agent takes `choice`, wherever it is, and the rest of `head` ascends. Writes the
 * values for the last agent's levels up to `top`, and returns the work done. */
size_t back_up_row(backup *scratch, const uint32_t *head, uint32_t choice, uint32_t top,
                   double *out);

#endif
