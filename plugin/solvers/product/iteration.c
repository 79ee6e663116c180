#include "solvers/product/iteration.h"

#include "multiagent/product/whole.h"
#include "multiagent/rows.h"

static mssp_status offer_policy(problem_t *problem, product_t *whole, const uint32_t *choice,
                                answer_t *answer, mssp_error *err) {
    const mdp_t *mdp = &whole->mdp;
    row_list_t rows = {0};
    uint32_t *queue = POOL_NEW(&whole->memory, uint32_t, mdp->states);
    bool *seen = POOL_NEW(&whole->memory, bool, mdp->states);
    if (whole->memory.failed) {
        return FAIL_MEMORY(err);
    }
    seen[0] = true;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t c = choice[queue[head]];
        product_recall(whole, queue[head], c);
        rows_add(&rows, &whole->slots, whole->states, whole->choices);
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (!seen[mdp->successor[e]]) {
                seen[mdp->successor[e]] = true;
                queue[count++] = mdp->successor[e];
            }
        }
    }
    return rows_offer(&rows, problem, answer, err);
}

static mssp_status solve_product(problem_t *problem, product_t *whole, proposer_t propose,
                                 answer_t *answer, mssp_error *err) {
    TRY(product_build(whole, problem, err));
    mdp_t *mdp = &whole->mdp;
    predecessors_t predecessors;
    bool *safe = POOL_NEW(&whole->memory, bool, mdp->choices);
    uint32_t *proposal = propose ? POOL_NEW(&whole->memory, uint32_t, mdp->states) : NULL;
    TRY(find_predecessors(&whole->memory, mdp, &predecessors, err));
    TRY(find_distances(mdp, &predecessors, err));
    answer->work += mdp->states;
    if (propose) {
        TRY(find_safe_choices(mdp, &predecessors, safe, err));
        TRY(propose(mdp, safe, &problem->budget, proposal, err));
    }
    if (problem->budget.stopped != RUNNING) {
        return MSSP_OK;
    }
    optimum_t polished;
    TRY(find_optimum(&whole->memory, mdp, &predecessors, proposal, &problem->budget, &polished,
                     err));
    answer->coordinated_bound =
        most(answer->coordinated_bound, polished.value[0] * polished.optimality);
    answer_raise_bound(problem, answer, answer->coordinated_bound);
    return offer_policy(problem, whole, polished.choice, answer, err);
}

mssp_status solve_whole_product(problem_t *problem, proposer_t propose, answer_t *answer,
                                mssp_error *err) {
    product_t whole = {0};
    mssp_status status = solve_product(problem, &whole, propose, answer, err);
    product_free(&whole);
    return status;
}
