/* The paper's two baselines, in which each agent ignores the others. */
#ifndef MSSP_SINGLE_BASELINE_H
#define MSSP_SINGLE_BASELINE_H

#include "solve/answer.h"

typedef enum { OWN_OPTIMUM, SHORTEST_PATH } baseline_kind;

/* Rule t and plan t of the result belong to team t. */
mssp_status baseline_profile(const problem *task, baseline_kind kind, mssp_strategy **out,
                             mssp_error *err);

/* Starts `best` off with everyone's own optimum and the lower bound. */
mssp_status solve_lp(problem *task, answer *best, mssp_error *err);

/* Replaces the strategy by shortest paths, even if they are worse. */
mssp_status solve_sp(problem *task, answer *best, mssp_error *err);

#endif
