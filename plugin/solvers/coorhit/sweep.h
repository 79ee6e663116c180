/* Value iteration from below over a whole value array, for when the search would have to visit much
 * of the product anyway. Its values are lower bounds throughout, and the search takes them as its
 * heuristic. */
#ifndef MSSP_SOLVERS_COORHIT_SWEEP_H
#define MSSP_SOLVERS_COORHIT_SWEEP_H

#include "solvers/coorhit/batch.h"
#include "solvers/coorhit/search.h"
#include "support/thread_tuner.h"

typedef struct {
    search_t *search;
    value_array_t array;
    batch_t batch;
    thread_tuner_t tuner;
    double *floors;     /* for each step and level */
    uint32_t *earliest; /* for each level: the first arrival from it or a lower one */
    double *slack;      /* for each level: see extract_greedy_strategy() */
    uint32_t *head;     /* of the next row */
} sweeper_t;

/* Sets *work to about that of one sweep, or to infinity if the instance does not suit sweeping.
 * Release sweeper->array.memory even after a failure. */
mssp_status sweeper_plan(sweeper_t *sweeper, search_t *search, double *work, mssp_error *err);

/* Fills the value array with the search's own first bounds, and hands it to the search. */
mssp_status sweeper_start(sweeper_t *sweeper, mssp_error *err);

/* One sweep over the configurations within the lowest `levels`. Changes below `tolerance` are not
 * pursued within it. */
void sweep_levels(sweeper_t *sweeper, uint32_t levels, double tolerance);

/* Over all levels. */
double sweeper_slack(const sweeper_t *sweeper);

/* How many of the lowest levels hold all but `negligible` of the slack; all, if none holds any. */
uint32_t sweeper_loose_levels(const sweeper_t *sweeper, double negligible);

#endif
