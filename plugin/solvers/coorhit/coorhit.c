#include "solvers/coorhit/coorhit.h"

#include "solvers/coorhit/offer.h"
#include "solvers/coorhit/passes.h"
#include "solvers/coorhit/sweep_rounds.h"

/* The search gets this share of one sweep's work before sweeps begin. That is little to lose,
 * and often spares them. */
static const double SEARCH_SHARE = 1.0 / 32;

/* A turn of the search that leaves at most this share of the gap earns another, twice as long. */
static const double PROMISING_GAP_SHARE = 0.8;

mssp_status coorhit_open(coorhit_t *coorhit, problem_t *problem, answer_t *answer,
                         mssp_error *err) {
    *coorhit = (coorhit_t){.pass.search = &coorhit->search};
    return search_open(&coorhit->search, problem, answer, err);
}

static void release_value_array(coorhit_t *coorhit) {
    coorhit->search.swept = NULL;
    pool_release(&coorhit->sweeper.array.memory);
    coorhit->sweeper = (sweeper_t){0};
}

void coorhit_close(coorhit_t *coorhit) {
    release_value_array(coorhit);
    search_close(&coorhit->search);
}

mssp_status coorhit_search_briefly(coorhit_t *coorhit, mssp_error *err) {
    return run_passes(&coorhit->pass, QUICK_WORK, err);
}

bool coorhit_is_solved(coorhit_t *coorhit) {
    return search_gap(&coorhit->search) <= search_allowed_gap(&coorhit->search);
}

static mssp_status search_while_promising(coorhit_t *coorhit, double work, mssp_error *err) {
    search_t *search = &coorhit->search;
    for (;;) {
        double gap = search_gap(search);
        TRY(run_passes(&coorhit->pass, work, err));
        if (!isfinite(work) || search_is_finished(search) ||
            !(search_gap(search) < PROMISING_GAP_SHARE * gap)) {
            return MSSP_OK;
        }
        work *= 2;
    }
}

mssp_status coorhit_search_fully(coorhit_t *coorhit, mssp_error *err) {
    double sweep_work = 0;
    TRY(search_drop_dominated_choices(&coorhit->search, err));
    TRY(sweeper_plan(&coorhit->sweeper, &coorhit->search, &sweep_work, err));
    /* Where sweeps are ruled out their work is infinite, so this search has no quota. */
    TRY(search_while_promising(coorhit, SEARCH_SHARE * sweep_work, err));
    if (!isfinite(sweep_work) || search_is_finished(&coorhit->search)) {
        return MSSP_OK;
    }
    TRY(run_sweep_rounds(&coorhit->sweeper, sweep_work, err));
    return run_passes(&coorhit->pass, INFINITY, err);
}

mssp_status coorhit_offer_strategy(coorhit_t *coorhit, mssp_error *err) {
    release_value_array(coorhit);
    return offer_and_restart(&coorhit->search, false, err);
}

mssp_status raise_coordinated_bound(problem_t *problem, answer_t *answer, size_t quota,
                                    mssp_error *err) {
    size_t edges = problem_count_outcomes(problem);
    for (uint32_t t = 0; t < problem->team_count; t++) {
        edges += problem->teams[t].mdp.edges;
    }
    if (edges * search_curve_length(problem, &answer->baseline) > quota ||
        problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    TRY(problem_in_stages(problem, &problem, err));
    for (uint32_t t = 0; t < problem->team_count; t++) {
        if (check_positions(&problem->teams[t].mdp, NULL) != MSSP_OK) {
            return MSSP_OK;
        }
    }
    CLOSED_BY(coorhit_close) coorhit_t coorhit = {0};
    TRY(coorhit_open(&coorhit, problem, answer, err));
    double left = (double)quota - (double)coorhit.search.work;
    return coorhit_is_open(&coorhit) ? run_passes(&coorhit.pass, left, err) : MSSP_OK;
}
