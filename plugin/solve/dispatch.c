#include "solve/dispatch.h"

#include "multiagent/baseline.h"
#include "solve/autonomous.h"
#include "solve/coordinated.h"
#include "solve/exact_value.h"
#include "solve/simplify.h"
#include "solve/start.h"
#include "solvers/autohit/autohit.h"
#include "solvers/exact/optimise.h"
#include "solvers/exhaustive/exhaustive.h"
#include "solvers/product/linear.h"

static mssp_status run_in_doubles(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(answer_from_baseline(problem, answer, err));
    if (isinf(answer->coordinated_bound)) {
        return MSSP_OK;
    }
    TRY(offer_start(problem, answer, err));
    if (has_unvalued_team(problem) && problem->options->solver != SOLVER_SP) {
        return MSSP_OK;
    }
    problem->budget.progress.phase = mssp_options_solver(problem->options);
    switch (problem->options->solver) {
    case SOLVER_LP:
        return MSSP_OK;
    case SOLVER_SP:
        return answer_from_shortest_paths(problem, answer, err);
    case SOLVER_RESPONSE:
        TRY(solve_response(problem, answer, err));
        return problem->options->exact ? MSSP_OK : drop_negligible_departures(problem, answer, err);
    case SOLVER_AUTOHIT:
        return solve_autohit(problem, answer, err);
    case SOLVER_COORHIT:
        return solve_coorhit(problem, answer, err);
    case SOLVER_COORHIT_LP:
        return solve_coorhit_lp(problem, answer, err);
    default:
        return solve_exhaustive(problem, answer, err);
    }
}

/* A solver that promises the coordinated optimum finds it exactly. Others have their profile
 * valued. */
static mssp_status finish_exactly(problem_t *problem, answer_t *answer, mssp_error *err) {
    unsigned solver = problem->options->solver;
    if (answer->exact || isinf(answer->coordinated_bound) || problem->budget.stopped != RUNNING) {
        return MSSP_OK;
    }
    bool optimises = solver == SOLVER_COORHIT || solver == SOLVER_COORHIT_LP ||
                     (problem->agents == 1 && solver != SOLVER_SP && solver != SOLVER_AUTOHIT);
    return optimises ? optimise_exactly(problem, answer, err)
                     : add_exact_value(problem, answer, err);
}

mssp_status run_solver(problem_t *problem, answer_t *answer, mssp_error *err) {
    TRY(run_in_doubles(problem, answer, err));
    return problem->options->exact ? finish_exactly(problem, answer, err) : MSSP_OK;
}
