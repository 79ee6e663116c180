/* The whole product is an MDP like any other, so the coordinated optimum is its single-agent
 * optimum. That suits a product that is small, however slowly it mixes. */
#include "solvers/product/iteration.h"

#include "multiagent/product/whole.h"
#include "multiagent/search/rows.h"

typedef struct {
    whole_product_t *whole;
    const uint32_t *choice; /* for each state */
} product_policy_t;

static bool follow_policy(void *context, uint32_t state) {
    const product_policy_t *policy = context;
    whole_product_visit(policy->whole, state, policy->choice[state]);
    return true;
}

static mssp_status offer_policy(problem_t *problem, product_policy_t policy, answer_t *answer,
                                mssp_error *err) {
    row_list_t rows = {0};
    rows_add_reached(&rows, &policy.whole->explorer, follow_policy, &policy);
    return rows_offer(&rows, problem, answer, err);
}

static mssp_status build_and_solve(problem_t *problem, whole_product_t *whole, proposer_t propose,
                                   answer_t *answer, mssp_error *err) {
    TRY(whole_product_build(whole, problem, err));
    if (problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    mdp_t *mdp = &whole->mdp;
    pool_t *memory = &whole->explorer.memory;
    predecessors_t predecessors;
    bool *safe = POOL_NEW(memory, bool, mdp->choices);
    uint32_t *proposal = propose ? POOL_NEW(memory, uint32_t, mdp->states) : NULL;
    TRY(find_predecessors(memory, mdp, &predecessors, err));
    TRY(find_distances(&whole->explorer.memory, mdp, &predecessors, err));
    answer->work += mdp->states;
    if (propose) {
        TRY(find_safe_choices(mdp, &predecessors, safe, err));
        TRY(propose(mdp, safe, problem->budget, proposal, err));
    }
    if (problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    optimum_t optimum;
    TRY(find_optimum(memory, mdp, &predecessors, proposal, problem->budget, &optimum, err));
    bound_t bound = {optimum_lower_bound(&optimum, 0), .argument = BY_CONFIGURATIONS};
    for (uint32_t s = 0; problem->options->keeps_configurations && s < mdp->states; s++) {
        explorer_visit(&whole->explorer, s);
        bound_add_configuration(&bound, whole->explorer.states, problem->agents,
                                optimum_lower_bound(&optimum, s));
    }
    answer_raise_bound(problem, answer, &bound);

    return offer_policy(problem, (product_policy_t){whole, optimum.choice}, answer, err);
}

mssp_status solve_whole_product(problem_t *problem, proposer_t propose, answer_t *answer,
                                mssp_error *err) {
    whole_product_t whole = {0};
    mssp_status status = build_and_solve(problem, &whole, propose, answer, err);
    explorer_free(&whole.explorer);
    return status;
}
