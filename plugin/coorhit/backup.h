/* The Bellman backup of one row of a lattice.
 *
 * A row's configurations share a head: the levels of all agents but the last. For each joint choice
 * of the head, the expected values after it are a weighted sum of other rows, and only then does
 * the last agent choose. That costs a few vector operations where a search would look up each
 * outcome of each joint choice. */
#ifndef MSSP_COORHIT_BACKUP_H
#define MSSP_COORHIT_BACKUP_H

#include "coorhit/lattice.h"
#include "product/outcomes.h"

/* A choice with two outcomes. */
typedef struct {
    uint32_t level[2];
    double probability[2];
} coin;

/* The last agent's choices by shape, each list in order of levels. */
typedef struct {
    VECTOR(coin) coins;
    VECTOR(uint32_t) wide;        /* the choices with more outcomes */
    uint32_t *coins_to, *wide_to; /* for each level: how many belong to it and to lower ones */
    uint32_t *reach;              /* likewise: 1 + the highest level that those choices lead to */
} choice_shapes;

/* One thread's scratch. */
typedef struct {
    const lattice *table;
    const choice_shapes *shapes;
    outcome_walk walk;
    uint32_t *choices;
    double *expected, *lowest, *by_coin, *by_wide;
} backup;

/* Check owner->failed afterwards. */
choice_shapes shapes_of(pool *owner, const arena *levels);
backup backup_new(pool *owner, const lattice *table, const choice_shapes *shapes);

/* `head` ascends. Writes the new values of the levels up to head[0], and returns the work done. */
size_t back_up_row(backup *scratch, const uint32_t *head, double *out);

#endif
