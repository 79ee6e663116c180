/* The paper's two baselines, in which each agent ignores the others. */
#ifndef MSSP_MULTIAGENT_BASELINE_H
#define MSSP_MULTIAGENT_BASELINE_H

#include "multiagent/answer.h"

typedef enum { OWN_OPTIMUM, SHORTEST_PATH } baseline_kind_t;

/* Rule t and plan t of the result belong to team t. */
mssp_status baseline_profile(const problem_t *problem, baseline_kind_t kind, mssp_strategy **out,
                             mssp_error *err);

/* Fills an empty answer with the profile of own optima, its value, and the floor as its bound. */
mssp_status answer_from_baseline(problem_t *problem, answer_t *answer, mssp_error *err);

/* Replaces the strategy by shortest paths, even if they are worse. */
mssp_status answer_from_shortest_paths(problem_t *problem, answer_t *answer, mssp_error *err);

/* Whether the budget stopped before some own optimum had values, which every solver needs. */
bool has_unvalued_team(const problem_t *problem);

#endif
