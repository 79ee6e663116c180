/* Value iteration from below over a whole lattice, for when the search would have to visit much of
 * the product anyway. Its values are lower bounds throughout, and the search takes them as its
 * heuristic. */
#ifndef MSSP_COORHIT_SWEEP_H
#define MSSP_COORHIT_SWEEP_H

#include "coorhit/batch.h"
#include "coorhit/space.h"
#include "solve/pace.h"

typedef struct {
    space *graph;
    lattice table;
    batch rows;
    pace clock;
    double *floors;     /* for each step and level */
    uint32_t *earliest; /* for each level: the first arrival from it or a lower one */
    double *slack;      /* for each level: see follow_lattice() */
    uint32_t *head;     /* of the next row */
} sweeper;

/* Sets *work to about that of one sweep, or to infinity if the instance does not suit sweeping.
 * Release run->table.memory even after a failure. */
mssp_status sweeper_plan(sweeper *run, space *graph, double *work, mssp_error *err);

/* Fills the lattice with the search's own first bounds, and hands it to the space. */
mssp_status sweeper_start(sweeper *run, mssp_error *err);

/* One sweep over the configurations within the lowest `levels`. Changes below `tolerance` are not
 * pursued within it. */
void sweep_lattice(sweeper *run, uint32_t levels, double tolerance);

/* Over all levels. */
double sweeper_slack(const sweeper *run);

/* How many of the lowest levels hold all but `negligible` of the slack; all, if none holds any. */
uint32_t sweeper_loose_levels(const sweeper *run, double negligible);

#endif
