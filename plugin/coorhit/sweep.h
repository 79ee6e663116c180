/* Value iteration from below over a whole lattice, for when the search would have to visit much of
 * the product anyway. Its values are lower bounds throughout, and the search takes them as its
 * heuristic. */
#ifndef MSSP_COORHIT_SWEEP_H
#define MSSP_COORHIT_SWEEP_H

#include "coorhit/backup.h"
#include "coorhit/space.h"
#include "solve/pace.h"

typedef struct {
    space *graph;
    lattice table;
    choice_shapes shapes;
    backup *scratch; /* one for each thread */
    pace clock;
    double *floors;     /* for each step and level */
    uint32_t *earliest; /* for each level: the first arrival from it or a lower one */
    uint32_t *heads;    /* of the rows of one batch */
    double *fresh;      /* their new values */
} sweeper;

/* Sets *work to about that of one sweep, or to infinity if the instance does not suit sweeping.
 * Release run->table.memory even after a failure. */
mssp_status sweeper_plan(sweeper *run, space *graph, double *work, mssp_error *err);

/* Fills the lattice with the search's own first bounds, and hands it to the space. */
mssp_status sweeper_start(sweeper *run, mssp_error *err);

/* One sweep. Changes below `tolerance` are not pursued within it. */
void sweep_lattice(sweeper *run, double tolerance);

#endif
