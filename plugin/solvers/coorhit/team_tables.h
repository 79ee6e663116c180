/* What the search precomputes for one agent of a team: survival curves, whose products bound the
 * value of any configuration, and the choices worth trying. */
#ifndef MSSP_SOLVERS_COORHIT_TEAM_TABLES_H
#define MSSP_SOLVERS_COORHIT_TEAM_TABLES_H

#include "multiagent/problem.h"
#include "multiagent/product/curves.h"

typedef struct {
    curves_t floor;    /* the least chance of not arriving within t steps */
    bool *useful;      /* for each choice: whether the search must try it */
    uint32_t *forced;  /* for each state: its only useful choice, or NONE */
    rule_curves_t own; /* the curves of the own optimum, for upper bounds */
} team_tables_t;

/* `mdp` is the one that the team's slots move in. Each curve gets `length` terms. False if memory
 * ran out or the budget is overdue. */
bool team_tables_build(pool_t *owner, const team_t *team, const mdp_t *mdp, uint32_t length,
                       budget_t *budget, team_tables_t *tables);

/* Narrows the useful choices as dominance.h describes, which takes time. */
mssp_status team_tables_drop_dominated(team_tables_t *tables, const team_t *team, budget_t *budget,
                                       mssp_error *err);

#endif
