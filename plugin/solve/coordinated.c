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

/* An edge of the product, with its share of the linear systems of policy iteration. */
static const double BYTES_PER_PRODUCT_EDGE = 64;

/* Cycles that are rarely left are where the search is weakest and policy iteration strongest. If
 * that breaks down too, the search still has bounds to give. */
static mssp_status try_whole_product(problem_t *problem, answer_t *answer, mssp_error *err) {
    product_size_t size = estimate_product(problem);
    double edges = size.edges + size.choices;
    if (edges > SMALL_PRODUCT_EDGES ||
        edges * BYTES_PER_PRODUCT_EDGE > (double)problem->budget.memory) {
        return MSSP_OK;
    }
    mssp_status status = solve_whole_product(problem, NULL, answer, err);
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

/* Takes response's profile but not its bounds, which hold only for autonomous agents. It needs
 * little memory, so it runs even if the search has reached the memory limit. */
static mssp_status fall_back_on_response(problem_t *problem, answer_t *answer, mssp_error *err) {
    bool is_full = problem->budget.stopped == STOPPED_BY_MEMORY;
    problem->budget.stopped = is_full ? RUNNING : problem->budget.stopped;
    TRY(find_autonomous_profile(problem, answer, err));
    problem->budget.stopped = is_full ? STOPPED_BY_MEMORY : problem->budget.stopped;
    return MSSP_OK;
}

static mssp_status run_stages(coorhit_t *coorhit, problem_t *problem, answer_t *answer,
                              mssp_error *err) {
    TRY(coorhit_open(coorhit, problem, answer, err));
    TRY(coorhit_search_briefly(coorhit, err));
    if (!coorhit_is_solved(coorhit) && problem->budget.stopped == RUNNING) {
        TRY(try_whole_product(problem, answer, err));
    }
    if (!coorhit_is_solved(coorhit)) {
        TRY(fall_back_on_response(problem, answer, err));
        TRY(coorhit_search_fully(coorhit, err));
    }
    return coorhit_offer_strategy(coorhit, err);
}

mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (problem->agents == 1) {
        return MSSP_OK; /* the baseline is optimal */
    }
    coorhit_t coorhit;
    mssp_status status = run_stages(&coorhit, problem, answer, err);
    coorhit_close(&coorhit);
    return status;
}
