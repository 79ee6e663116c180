#include "solvers/coorhit/team_tables.h"

#include "multiagent/dominance.h"

static void find_forced_choices(const mdp_t *mdp, team_tables_t *tables) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t count = 0;
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            count += tables->useful[c];
            tables->forced[s] = tables->useful[c] ? c : tables->forced[s];
        }
        tables->forced[s] = count == 1 ? tables->forced[s] : NONE;
    }
}

bool team_tables_build(pool_t *owner, const team_t *team, const mdp_t *mdp, uint32_t length,
                       budget_t *budget, team_tables_t *tables) {
    tables->floor = curves_build(owner, mdp, NULL, length, budget);
    tables->useful = POOL_NEW(owner, bool, mdp->choices);
    tables->forced = POOL_NEW(owner, uint32_t, mdp->states);
    tables->own =
        rule_curves_build(owner, mdp, team->optimum.choice, team->optimum.value, length, budget);
    if (owner->failed || !tables->floor.of_state || !tables->own.survival.of_state) {
        return false;
    }

    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            tables->useful[c] = mdp->distance[s] != NONE || c == team->optimum.choice[s];
        }
    }
    find_forced_choices(mdp, tables);
    return true;
}

mssp_status team_tables_drop_dominated(team_tables_t *tables, const team_t *team, budget_t *budget,
                                       mssp_error *err) {
    TRY(drop_dominated_choices(team, budget, tables->useful, err));
    find_forced_choices(tables->floor.mdp, tables);
    return MSSP_OK;
}
