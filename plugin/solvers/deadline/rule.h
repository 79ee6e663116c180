/* The chance of ever arriving under a rule, which is a choice for each state. */
#ifndef MSSP_SOLVERS_DEADLINE_RULE_H
#define MSSP_SOLVERS_DEADLINE_RULE_H

#include "multiagent/problem.h"
#include "objective/chance.h"

/* That of state s lies between worst[s] and best[s]. `best` may be NULL. */
mssp_status chances_of_rule(const mdp_t *mdp, const uint32_t *rule, budget_t *budget,
                            chance_t *worst, chance_t *best, mssp_error *err);

#endif
