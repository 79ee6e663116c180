/* The paper's two baselines, in which each agent ignores the others. */
#ifndef MSSP_MULTIAGENT_SEARCH_BASELINE_H
#define MSSP_MULTIAGENT_SEARCH_BASELINE_H

#include "multiagent/search/answer.h"

typedef enum { OWN_OPTIMUM, SHORTEST_PATH } baseline_kind_t;

/* The profile in which each team follows a rule, given as a choice for each state of its MDP. Rule
 * t and plan t of the result belong to team t. NULL `rules` are the own optima. */
mssp_status profile_of_rules(const problem_t *problem, uint32_t *const *rules, mssp_strategy **out,
                             mssp_error *err);
mssp_status baseline_profile(const problem_t *problem, baseline_kind_t kind, mssp_strategy **out,
                             mssp_error *err);

/* Fills an empty answer with the profile of own optima, its value, and the floor as its bound. */
mssp_status answer_from_baseline(problem_t *problem, answer_t *answer, mssp_error *err);

/* Gives floors that were cut their last terms, if the gap is so small that these may matter. The
 * only other bounds so far must be those of one reply and of shares. */
mssp_status complete_floors(problem_t *problem, answer_t *answer, mssp_error *err);

bound_t bound_of_floor(const problem_t *problem, const floors_t *floors);

/* Replaces the strategy by shortest paths, even if they are worse. */
mssp_status answer_from_shortest_paths(problem_t *problem, answer_t *answer, mssp_error *err);

/* Whether the budget stopped before some own optimum had values, which every solver needs. */
bool has_unvalued_team(const problem_t *problem);

#endif
