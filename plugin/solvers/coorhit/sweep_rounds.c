#include "solvers/coorhit/sweep_rounds.h"

#include "solvers/coorhit/greedy.h"
#include "solvers/coorhit/offer.h"

/* A sweep that closes less than 1 / MAX_SWEEPS of the gap would not close it in the rounds
 * allowed. The model then mixes slowly, and the search does better. */
enum { MAX_SWEEPS = 50 };

/* A guess at the ratio of one rise of the bound to the last, until there are two to compare. */
static const double FIRST_RISE_RATIO = 0.1;

/* The work of an extraction, in sweeps. It is small while the strategy only guides the next
 * sweep, and large once it may be the answer. It grows after an extraction that was cut short. */
static const double EXTRACTION_SHARE = 0.1, FINAL_EXTRACTION_SWEEPS = 4, EXTRACTION_GROWTH = 3;

/* What a sweep may leave undone, as a share of the allowed gap and of the present one. Errors in
 * single configurations add up along a path, so each must be far below the gap. */
static const double SWEEP_SHARE = 0.25, SWEEP_GAP_SHARE = 1e-3;

/* An extraction may lose one part in this many of the bound's shortfall, so that the gap is
 * mostly due to the bound. */
static const double SHORTFALL_PARTS = 3;

/* If the slack explains less than this share of the gap, the strategy is what needs more work. */
static const double BOUND_GAP_SHARE = 0.25;

/* A strategy has stopped growing if more work adds at most one node in this many. */
enum { STALL_PARTS = 8 };

/* Returns the rise of the start's bound. */
static double sweep_once(sweeper_t *sweeper, uint32_t levels) {
    search_t *search = sweeper->search;
    double before = value_array_bound(&sweeper->array, search->slots.start);
    sweep_levels(
        sweeper, levels,
        MIN(SWEEP_SHARE * search_allowed_gap(search), SWEEP_GAP_SHARE * search_gap(search)));
    double bound = value_array_bound(&sweeper->array, search->slots.start);
    search_node(search, 0)->lower = MAX(search_node(search, 0)->lower, bound);
    search_record_bounds(search);
    return bound - before;
}

/* The work allowed for extracting a strategy from the value array. */
typedef struct {
    double work, final_work; /* always, and on top once the bound is close enough */
    size_t nodes;            /* of the last strategy */
    bool was_cut_short;      /* by its quota, which is the main cause of the gap */
} extraction_budget_t;

/* Extracts a strategy to the precision of the bound, which is about `shortfall` below the
 * optimum. If the strategy has stopped growing, more work would only go round a slow cycle. */
static mssp_status extract_and_offer(sweeper_t *sweeper, double shortfall,
                                     extraction_budget_t *extraction, mssp_error *err) {
    search_t *search = sweeper->search;
    double allowed = search_allowed_gap(search);
    search_set_quota(search, extraction->work + (shortfall < allowed ? extraction->final_work : 0));
    TRY(extract_greedy_strategy(search, MAX(shortfall, allowed) / SHORTFALL_PARTS, sweeper->slack,
                                err));
    size_t nodes = explorer_count(&search->explorer);
    bool has_stalled =
        extraction->was_cut_short && nodes <= extraction->nodes + extraction->nodes / STALL_PARTS;
    bool wants_more = search_is_spent(search) && !has_stalled;
    extraction->nodes = nodes;
    TRY(offer_and_restart(search, true, err));
    extraction->was_cut_short =
        wants_more && sweeper_slack(sweeper) < BOUND_GAP_SHARE * search_gap(search);
    extraction->work *= extraction->was_cut_short ? EXTRACTION_GROWTH : 1;
    return MSSP_OK;
}

/* Sweeps converge geometrically, so the last two rises tell how far the bound still is from the
 * optimum. The rounds end once a sweep over all levels no longer helps. */
mssp_status run_sweep_rounds(sweeper_t *sweeper, double sweep_work, mssp_error *err) {
    search_t *search = sweeper->search;
    TRY(offer_and_restart(search, false, err));
    budget_progress(search->problem->budget)->phase = "sweep";
    TRY(sweeper_start(sweeper, err));
    uint32_t all_levels = sweeper->array.mdp.states, levels = all_levels;
    extraction_budget_t extraction = {.work = QUICK_WORK + EXTRACTION_SHARE * sweep_work,
                                      .final_work = FINAL_EXTRACTION_SWEEPS * sweep_work};
    double previous_rise = INFINITY;
    for (int done = 0; done < MAX_SWEEPS && !search_is_finished(search); done++) {
        double rise = sweep_once(sweeper, levels);
        double shortfall = rise * (done == 0              ? FIRST_RISE_RATIO
                                   : rise < previous_rise ? rise / previous_rise
                                                          : 1);
        TRY(extract_and_offer(sweeper, shortfall, &extraction, err));
        bool has_helped = rise > search_gap(search) / MAX_SWEEPS;
        if (!has_helped && !extraction.was_cut_short && levels == all_levels) {
            break;
        }
        levels = has_helped && !extraction.was_cut_short
                     ? sweeper_loose_levels(sweeper, SWEEP_SHARE * search_allowed_gap(search))
                     : all_levels;
        previous_rise = rise;
    }
    budget_progress(search->problem->budget)->phase = "coorhit";
    return MSSP_OK;
}
