/* Value iteration from below over a whole lattice, for when the search would have to visit much of
 * the product anyway. Its values are lower bounds throughout, and the search takes them as its
 * heuristic. */
#ifndef MSSP_SOLVERS_COORHIT_SWEEP_H
#define MSSP_SOLVERS_COORHIT_SWEEP_H

#include "solvers/coorhit/batch.h"
#include "solvers/coorhit/space.h"
#include "support/thread_tuner.h"

typedef struct {
    space_t *graph;
    lattice_t table;
    batch_t rows;
    thread_tuner_t tuner;
    double *floors;     /* for each step and level */
    uint32_t *earliest; /* for each level: the first arrival from it or a lower one */
    double *slack;      /* for each level: see follow_lattice() */
    uint32_t *head;     /* of the next row */
} sweeper_t;

/* Sets *work to about that of one sweep, or to infinity if the instance does not suit sweeping.
 * Release run->table.memory even after a failure. */
mssp_status sweeper_plan(sweeper_t *run, space_t *graph, double *work, mssp_error *err);

/* Fills the lattice with the search's own first bounds, and hands it to the space. */
mssp_status sweeper_start(sweeper_t *run, mssp_error *err);

/* One sweep over the configurations within the lowest `levels`. Changes below `tolerance` are not
 * pursued within it. */
void sweep_lattice(sweeper_t *run, uint32_t levels, double tolerance);

/* Over all levels. */
double sweeper_slack(const sweeper_t *run);

/* How many of the lowest levels hold all but `negligible` of the slack; all, if none holds any. */
uint32_t sweeper_loose_levels(const sweeper_t *run, double negligible);

#endif
