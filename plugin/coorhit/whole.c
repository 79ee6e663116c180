#include "coorhit/whole.h"

#include "coorhit/product.h"
#include "coorhit/rows.h"

static mssp_status offer_policy(problem *task, product *whole, const uint32_t *choice, answer *best,
                                mssp_error *err) {
    const arena *field = &whole->field;
    row_list rows = {0};
    uint32_t *queue = POOL_NEW(&whole->memory, uint32_t, field->states);
    bool *seen = POOL_NEW(&whole->memory, bool, field->states);
    if (whole->memory.failed) {
        return FAIL_MEMORY(err);
    }
    seen[0] = true;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t c = choice[queue[head]];
        product_recall(whole, queue[head], c);
        rows_add(&rows, &whole->seats, whole->states, whole->choices);
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            if (!seen[field->successor[e]]) {
                seen[field->successor[e]] = true;
                queue[count++] = field->successor[e];
            }
        }
    }
    return rows_offer(&rows, task, best, err);
}

static mssp_status solve_product(problem *task, product *whole, proposer propose, answer *best,
                                 mssp_error *err) {
    TRY(product_build(whole, task, err));
    arena *field = &whole->field;
    predecessors into;
    bool *safe = POOL_NEW(&whole->memory, bool, field->choices);
    uint32_t *proposal = propose ? POOL_NEW(&whole->memory, uint32_t, field->states) : NULL;
    TRY(find_predecessors(&whole->memory, field, &into, err));
    TRY(find_distances(field, &into, err));
    best->work += field->states;
    if (propose) {
        TRY(find_safe_choices(field, &into, safe, err));
        TRY(propose(field, safe, &task->limits, proposal, err));
    }
    if (task->limits.stopped != RUNNING) {
        return MSSP_OK;
    }
    optimum polished;
    TRY(find_optimum(&whole->memory, field, &into, proposal, &task->limits, &polished, err));
    best->coordinated_bound =
        most(best->coordinated_bound, polished.steps[0] * polished.optimality);
    answer_raise_bound(task, best, best->coordinated_bound);
    return offer_policy(task, whole, polished.choice, best, err);
}

mssp_status solve_whole_product(problem *task, proposer propose, answer *best, mssp_error *err) {
    product whole = {0};
    mssp_status status = solve_product(task, &whole, propose, best, err);
    product_free(&whole);
    return status;
}
