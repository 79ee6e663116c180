/* The graph tells where the chance is 0 or 1. For the other states, the chance of arriving and that
 * of missing each get a linear system. */
#include "solvers/deadline/rule.h"

#include "agent/rule.h"
#include "numeric/components.h"

/* What may become of an agent in a state, as a set. */
typedef enum { MAY_ARRIVE = 1, MAY_MISS = 2, MAY_DO_EITHER = 3 } fate_t;

typedef struct {
    const mdp_t *mdp;
    const uint32_t *rule;
    budget_t *budget;
    chain_t *chain;
    unsigned char *fates;
    wide_t *values;
    double error;
} systems_t;

/* Components come after all that they can reach. */
static void find_fates(systems_t *systems, const components_t *components) {
    const chain_t *chain = systems->chain;
    for (uint32_t i = 0; i < components->count; i++) {
        unsigned fates = 0;
        for (uint32_t at = components->first[i]; at < components->first[i + 1]; at++) {
            uint32_t node = components->members[at];
            fates |= chain->exit.at[node] > 0 ? MAY_ARRIVE : 0;
            for (uint32_t e = chain->first_edge.at[node]; e < chain->first_edge.at[node + 1]; e++) {
                fates |= systems->fates[chain->successor.at[e]];
            }
        }
        for (uint32_t at = components->first[i]; at < components->first[i + 1]; at++) {
            systems->fates[components->members[at]] = (unsigned char)(fates ? fates : MAY_MISS);
        }
    }
}

static mssp_status solve_for(systems_t *systems, fate_t fate, mssp_error *err) {
    const mdp_t *mdp = systems->mdp;
    chain_t *chain = systems->chain;
    chain_clear(chain);
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t choice = systems->rule[s];
        if (systems->fates[s] != MAY_DO_EITHER) {
            chain_end_node(chain, 1, systems->fates[s] == fate);
            continue;
        }
        for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
            chain_add_edge(chain, mdp->successor[e], mdp->probability[e]);
        }
        chain_end_node(chain, mdp->arrive[choice], fate == MAY_ARRIVE ? mdp->arrive[choice] : 0);
    }
    return chain_solve(chain, systems->budget, systems->values, &systems->error, err);
}

/* Of the fate that was solved for last. */
static double bound_at(const systems_t *systems, uint32_t state, bool is_upper) {
    double error = systems->fates[state] == MAY_DO_EITHER ? systems->error : 0;
    return MIN((is_upper ? chain_upper : chain_lower)(systems->values[state], error), 1);
}

mssp_status chances_of_rule(const mdp_t *mdp, const uint32_t *rule, budget_t *budget,
                            chance_t *worst, chance_t *best, mssp_error *err) {
    SCRATCH_POOL(scratch);
    CLOSED_BY(chain_free) chain_t chain = {0};
    systems_t systems = {mdp,
                         rule,
                         budget,
                         &chain,
                         POOL_NEW(&scratch, unsigned char, mdp->states),
                         .values = POOL_NEW(&scratch, wide_t, mdp->states)};
    components_t components;
    chain_of_choices(&chain, mdp, rule);
    TRY(scratch.failed || chain.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    TRY(find_components(&scratch, mdp->states, chain.first_edge.at, chain.successor.at, &components,
                        err));
    find_fates(&systems, &components);

    TRY(solve_for(&systems, MAY_ARRIVE, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        worst[s].arrive = bound_at(&systems, s, false);
        if (best) {
            best[s].arrive = bound_at(&systems, s, true);
        }
    }
    TRY(solve_for(&systems, MAY_MISS, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        worst[s].miss = bound_at(&systems, s, true);
        if (best) {
            best[s].miss = bound_at(&systems, s, false);
        }
    }
    return MSSP_OK;
}
