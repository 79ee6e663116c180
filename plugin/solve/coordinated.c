/* Cheap methods come first: a short search, then policy iteration if the product is small. Only
 * if a gap remains does the long search begin, with a good autonomous profile as its upper
 * bound. */
#include "solve/coordinated.h"

#include "multiagent/product/whole.h"
#include "solve/autonomous.h"
#include "solvers/coorhit/coorhit.h"
#include "solvers/product/iteration.h"

/* Beyond this, building the product tends to take longer than searching it. */
static const double SMALL_PRODUCT_EDGES = 2e6;

/* A product of this size is solved in a few milliseconds. */
static const double TINY_PRODUCT_EDGES = 1e4;

/* With more, a search of the product adds nothing to a bound in any time that a user would wait. */
enum { MAX_STAGES_FOR_BOUND = 50000 };

/* An edge of the product, with its share of the linear systems of policy iteration. */
static const double BYTES_PER_PRODUCT_EDGE = 64;

/* Cycles that are rarely left are where the search is weakest and policy iteration strongest. If
 * that breaks down too, the search still has bounds to give. */
static mssp_status try_whole_product(problem_t *problem, double max_edges, answer_t *answer,
                                     mssp_error *err) {
    product_size_t size = estimate_product(problem);
    double edges = size.edges + size.choices;
    if (edges > max_edges || edges * BYTES_PER_PRODUCT_EDGE > (double)problem->budget->memory) {
        return MSSP_OK;
    }
    mssp_status status = solve_whole_product(problem, NULL, answer, err);
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

/* Takes response's profile but not its bounds, which hold only for autonomous agents. It needs
 * little memory, so it has a budget of its own in case the search has reached the memory limit. */
static mssp_status fall_back_on_response(problem_t *problem, answer_t *answer, mssp_error *err) {
    budget_t *budget = problem->budget, own = budget_child(budget, INFINITY);
    problem->budget = &own;
    mssp_status status = find_autonomous_profile(problem, answer, err);
    problem->budget = budget;
    budget_stop(budget, own.stopped);
    return status;
}

mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (problem->agents == 1) {
        return MSSP_OK; /* the baseline is optimal */
    }
    CLOSED_BY(coorhit_close) coorhit_t coorhit = {0};
    TRY(coorhit_open(&coorhit, problem, answer, err));
    if (!coorhit_is_open(&coorhit)) {
        return fall_back_on_response(problem, answer, err);
    }
    TRY(coorhit_search_briefly(&coorhit, err));
    if (!coorhit_is_solved(&coorhit) && !problem_is_stopped(problem)) {
        TRY(try_whole_product(problem, SMALL_PRODUCT_EDGES, answer, err));
    }
    if (!coorhit_is_solved(&coorhit)) {
        TRY(fall_back_on_response(problem, answer, err));
        TRY(coorhit_search_fully(&coorhit, err));
    }
    return coorhit_offer_strategy(&coorhit, err);
}

static mssp_status search_for_bound(problem_t *problem, answer_t *answer, mssp_error *err) {
    CLOSED_BY(coorhit_close) coorhit_t coorhit = {0};
    TRY(coorhit_open(&coorhit, problem, answer, err));
    TRY(coorhit_is_open(&coorhit) ? coorhit_search_briefly(&coorhit, err) : MSSP_OK);
    return coorhit_is_open(&coorhit) && !coorhit_is_solved(&coorhit)
               ? coorhit_search_fully(&coorhit, err)
               : MSSP_OK;
}

mssp_status bound_by_coordinating(problem_t *problem, coordinating_t how, answer_t *answer,
                                  mssp_error *err) {
    if (problem_count_outcomes(problem) > MAX_STAGES_FOR_BOUND) {
        return MSSP_OK;
    }
    TRY(problem_in_stages(problem, &problem, err));
    CLOSED_BY(answer_free)
    answer_t own = {mssp_strategy_retain(answer->strategy), answer->value,
                    .baseline = answer->baseline,
                    .bounds[MSSP_SCOPE_ALL].value = answer_coordinated_bound(answer)};
    mssp_status status = how == BY_SEARCH
                             ? search_for_bound(problem, &own, err)
                             : try_whole_product(problem, TINY_PRODUCT_EDGES, &own, err);
    answer_raise_bound(problem, answer, &own.bounds[MSSP_SCOPE_ALL]);

    budget_progress(problem->budget)->value = answer->value.upper;
    return status == MSSP_ERR_TOO_LARGE ? MSSP_OK : status;
}
