/* Alternates sweeps, which raise the lower bound, with the extraction of a greedy strategy,
 * which lowers the upper bound and shows where the next sweep is needed. */
#ifndef MSSP_SOLVERS_COORHIT_SWEEP_ROUNDS_H
#define MSSP_SOLVERS_COORHIT_SWEEP_ROUNDS_H

#include "solvers/coorhit/sweep.h"

/* `sweeper` is planned but not started, and `sweep_work` is its estimate for one sweep. */
mssp_status run_sweep_rounds(sweeper_t *sweeper, double sweep_work, mssp_error *err);

#endif
