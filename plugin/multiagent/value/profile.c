/* Sums the joint curve, step by step, until the paper's tail bound (its
 * equation 5) is negligible: what is left is at most one agent's own remaining steps, times the
 * chance that no other has arrived. On a slowly mixing model that takes too long, so whenever the
 * steps have doubled, two geometric series and the product of the agents' chains are tried, at a
 * cost in step with that of the steps. The product comes first only while it is cheap. */
#include "multiagent/value/profile.h"

#include "multiagent/value/geometric.h"
#include "multiagent/value/remainder.h"
#include "objective/tail.h"
#include "support/tolerances.h"

/* The tail bound needs a linear system solved, so it is looked at only at powers of two from the
 * first of these numbers of moves on, and the product from the second. */
enum { FIRST_TAIL_CHECK = 64, FIRST_PRODUCT = 2048 };

/* An edge of the product costs several of the sum's, and more again with many agents. */
enum { PRODUCT_EDGE_WORK = 4, MAX_PRODUCT_EDGES = 1 << 23, FEW_AGENTS = 8 };

/* In edges: a step's overhead, some seconds in all, and what a sum may always take, since without
 * its first terms a value says little. That is under MAX_TICKS / 2 steps, on which the stretch of
 * cohorts relies. */
static const size_t STEP_WORK = 8, MAX_WORK = (size_t)1 << 31, LEAST_WORK = (size_t)1 << 20;

/* An edge of a forward pass, in the budget's units. */
enum { EDGE_WORK = 3 };

/* The geometric series get some milliseconds at least. */
enum { LEAST_GEOMETRIC_WORK = 1 << 23 };

/* In ticks. A longer way to the first arrival is left to the product, which skips to events. */
enum { MAX_SUMMED_WAY = 1 << 22 };

/* On a long model only a band of states carries weight at any time, and the others are trimmed.
 * Even 10^8 of them add up to no more than the negligible share of the value. */
enum { FIRST_TRIM = 512, TRIM_INTERVAL = 32 };
static const double TRIMMED_SHARE = 1e-8 * NEGLIGIBLE_SHARE;

/* Rounding may leave two sharp enclosures just apart. */
static mssp_interval intersect(mssp_interval a, mssp_interval b) {
    double upper = MIN(a.upper, b.upper);
    return (mssp_interval){MIN(MAX(a.lower, b.lower), upper), upper};
}

/* A lone agent's tail is its own remaining steps, unless only the worst times count. */
static bool has_own_tail(const problem_t *problem) {
    return problem->agents == 1 && !is_tail_risk(&problem->objective);
}

/* Solving a rule's chain is the costly part, so this stops at the first bound below `enough`. */
static mssp_status bound_tail(cohorts_t *cohorts, double enough, mssp_interval *tail,
                              mssp_error *err) {
    waits_t shortest = waits_start(cohorts->problem->objective.quorum), longest = shortest;
    double late = cohorts_unarrived(cohorts);
    *tail = (mssp_interval){0, INFINITY};
    for (uint32_t i = 0; i < cohorts->count && tail->upper > enough; i++) {
        const cohort_t *cohort = &cohorts->at[i];
        mssp_interval own;
        TRY(cohort_remaining(cohorts, cohort, &own, err));
        waits_add(&shortest, cohort_team(cohorts, cohort), own.lower, cohort->count);
        waits_add(&longest, cohort_team(cohorts, cohort),
                  wait_of(cohort->pass.unarrived, own.upper), cohort->count);
        mssp_interval joint = {0, tail_after(late, waits_joint(&longest))};
        *tail =
            has_own_tail(cohorts->problem) ? own : tail_terms(&cohorts->problem->objective, joint);
    }
    tail->lower = isinf(waits_joint(&shortest)) ? INFINITY : tail->lower;
    return MSSP_OK;
}

static bool has_known_tail(const cohorts_t *cohorts) {
    return has_own_tail(cohorts->problem) && cohorts_follow_rules(cohorts);
}

/* `first` counts moves, which may take many ticks each. */
static bool is_checkpoint(const cohorts_t *cohorts, uint32_t first) {
    uint32_t time = cohorts->time;
    return time >= (double)first * cohorts->problem->ticks_per_move && (time & (time - 1)) == 0;
}

/* Whether the tail, shrinking as it has since half of the steps ago, will be negligible within the
 * work allowed. The product is far dearer than such a sum. */
static bool ends_soon(const cohorts_t *cohorts, double earlier_tail, double tail, double enough) {
    double halves = MIN(64, 2 * ((double)MAX_WORK / (double)cohorts->scratch.work - 1));
    return isfinite(earlier_tail) && tail * pow(tail / earlier_tail, halves) <= enough;
}

typedef struct {
    wide_t sum;
    mssp_interval tail;
    double earlier_tail; /* its upper bound at the last checkpoint */
    geometric_t geometric;
    mssp_interval enclosure; /* of the whole value, by the geometric series that have ended */
    size_t product_edges;    /* that the last product was allowed */
    double value_at_risk;
    uint32_t visible;
    bool is_slow, is_done;
    bool needs_stages; /* for the product, so the sum is to begin anew */
} series_t;

static mssp_status try_product(const cohorts_t *cohorts, budget_t *budget, series_t *series,
                               mssp_error *err) {
    size_t edges = MIN(cohorts->scratch.work / PRODUCT_EDGE_WORK, MAX_PRODUCT_EDGES);
    edges = edges * FEW_AGENTS / MAX(cohorts->problem->agents, FEW_AGENTS);
    if (edges <= series->product_edges) {
        return MSSP_OK;
    }
    series->product_edges = edges;
    if (cohorts->problem->stages) {
        series->is_done = series->needs_stages = problem_count_outcomes(cohorts->problem) <= edges;
        return MSSP_OK;
    }
    mssp_interval rest;
    TRY(profile_remainder(cohorts, edges, budget, &rest, err));
    rest.upper *= cohorts->stretch;
    series->is_done = isfinite(rest.upper);
    series->tail = intersect(series->tail, tail_terms(&cohorts->problem->objective, rest));
    return MSSP_OK;
}

/* On a long way the terms stay near 1 for long, which is no sign of slow mixing. */
static bool is_on_first_way(const cohorts_t *cohorts) {
    uint32_t first = earliest_arrival(cohorts->problem);
    return first <= MAX_SUMMED_WAY && cohorts->time < 2 * first;
}

static mssp_status inspect_tail(cohorts_t *cohorts, budget_t *budget, series_t *series,
                                mssp_error *err) {
    double enough = NEGLIGIBLE_SHARE * narrow(series->sum);
    TRY(bound_tail(cohorts, enough, &series->tail, err));
    series->is_slow = series->tail.upper > enough;
    series->is_done = !series->is_slow || isinf(series->tail.lower) || has_known_tail(cohorts);
    if (series->is_done || !is_checkpoint(cohorts, FIRST_PRODUCT) ||
        !cohorts_follow_rules(cohorts) || isinf(series->value_at_risk) ||
        budget->stopped != RUNNING || is_on_first_way(cohorts) ||
        ends_soon(cohorts, series->earlier_tail, series->tail.upper, enough)) {
        return MSSP_OK;
    }
    if (!geometric_is_under_way(&series->geometric)) {
        TRY(geometric_begin(&series->geometric, cohorts,
                            MAX(cohorts->scratch.work, LEAST_GEOMETRIC_WORK), budget, err));
    }
    bool is_cheap = cohorts->scratch.work < LEAST_GEOMETRIC_WORK;
    return is_cheap || !geometric_is_tight(&series->geometric)
               ? try_product(cohorts, budget, series, err)
               : MSSP_OK;
}

/* A geometric series would magnify what is trimmed from its block. */
static bool is_time_to_trim(const cohorts_t *cohorts, const series_t *series) {
    return cohorts->time >= (double)FIRST_TRIM * cohorts->problem->ticks_per_move &&
           cohorts->time % TRIM_INTERVAL == 0 && !geometric_is_under_way(&series->geometric);
}

static mssp_status add_term(cohorts_t *cohorts, series_t *series, mssp_error *err) {
    const objective_t *objective = &cohorts->problem->objective;
    if (is_time_to_trim(cohorts, series)) {
        TRY(cohorts_trim(cohorts, TRIMMED_SHARE * objective->share * narrow(series->sum), err));
    }
    TRY(cohorts_step(cohorts, err));
    cohorts->scratch.work += STEP_WORK;
    if (cohorts->scratch.was_cut_short) {
        series->is_done = true;
        return MSSP_OK;
    }
    series->sum = wide_add_double(series->sum, objective_term(objective, cohorts->survival));
    if (isinf(series->value_at_risk) && is_past_threshold(objective, cohorts->survival)) {
        series->value_at_risk = cohorts->time - 1;
    }
    if (series->visible == 0 && objective_term(objective, cohorts->survival) < VISIBLE_TERM) {
        series->visible = cohorts->time;
    }
    bool is_tight = geometric_is_tight(&series->geometric);
    mssp_interval value;
    if (geometric_add(&series->geometric, cohorts, series->sum, &value)) {
        value.upper += cohorts->trimmed;
        series->enclosure = intersect(series->enclosure, value);
        series->is_done = is_tight;
    }
    return MSSP_OK;
}

static mssp_interval value_of(const series_t *series, const cohorts_t *cohorts) {
    mssp_interval value = {
        narrow(wide_add_double(series->sum, series->tail.lower)),
        narrow(wide_add_double(series->sum, series->tail.upper + cohorts->trimmed))};
    return intersect(value, series->enclosure);
}

static mssp_status sum_terms(cohorts_t *cohorts, budget_t *budget, double ceiling,
                             evaluation_t *out, bool *needs_stages, mssp_error *err) {
    bool is_hopeless = earliest_arrival(cohorts->problem) == NONE;
    series_t series = {.earlier_tail = INFINITY,
                       .value_at_risk = is_tail_risk(&cohorts->problem->objective) ? INFINITY : 0,
                       .enclosure = {is_hopeless ? INFINITY : 0, INFINITY},
                       .tail = {0, INFINITY}};
    size_t *work = &cohorts->scratch.work, allowance = MAX_WORK, polled = 0;
    while (!is_hopeless) {
        if (budget_is_overdue(budget, EDGE_WORK * (*work - polled))) {
            allowance = LEAST_WORK;
        } else if (budget->stopped == STOPPED_BY_MEMORY) {
            /* Such a budget is never overdue, but it rules out all ways to cut a slow sum short. */
            allowance = MIN(allowance, *work + WORK_AFTER_HALT / EDGE_WORK);
        }
        polled = *work;
        double term = objective_term(&cohorts->problem->objective, cohorts_unarrived(cohorts));
        /* Early terms are often all 1, and no tail bound can end the sum there. */
        bool is_due = is_checkpoint(cohorts, term < 1 ? FIRST_TAIL_CHECK : FIRST_PRODUCT);
        bool has_vanished = term <= NEGLIGIBLE_SHARE * narrow(series.sum) &&
                            cohorts->time % cohorts->problem->ticks_per_move == 0;
        if (is_due || has_vanished || *work >= allowance || has_known_tail(cohorts)) {
            TRY(inspect_tail(cohorts, budget, &series, err));
            series.earlier_tail = is_due ? series.tail.upper : series.earlier_tail;
        }
        if (series.is_done || *work >= allowance) {
            break;
        }
        TRY(add_term(cohorts, &series, err));
        if (series.is_done || wide_less(widen(ceiling), series.sum) ||
            series.enclosure.lower > ceiling) {
            series.tail = (mssp_interval){0, INFINITY};
            series.is_slow = true;
            break;
        }
    }
    /* The sum ends before its last term if that is 0. */
    if (isinf(series.value_at_risk) && series.is_done && !series.is_slow) {
        series.value_at_risk = cohorts->time;
    }
    *out = (evaluation_t){value_of(&series, cohorts),
                          cohorts->time,
                          series.is_slow,
                          *work,
                          .value_at_risk = series.value_at_risk,
                          .visible = series.visible};
    *needs_stages = series.needs_stages;
    return MSSP_OK;
}

mssp_status evaluate_profile_below(problem_t *problem, const mssp_strategy *profile, double ceiling,
                                   evaluation_t *out, mssp_error *err) {
    for (bool needs_stages = true; needs_stages;) {
        CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
        TRY(cohorts_start(&cohorts, problem, profile, err));
        TRY(sum_terms(&cohorts, problem->budget, ceiling, out, &needs_stages, err));
        TRY(needs_stages ? problem_in_stages(problem, &problem, err) : MSSP_OK);
    }
    return MSSP_OK;
}

mssp_status evaluate_profile(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err) {
    return evaluate_profile_below(problem, profile, INFINITY, out, err);
}

/* Curves run a quarter and SPARE_LENGTH moves past a profile's horizon, since other configurations
 * may take longer than the start. A slow profile has no horizon to go by. */
enum { SPARE_LENGTH = 24, SLOW_LENGTH = 256 };

size_t length_past(const problem_t *problem, const evaluation_t *profile) {
    size_t move = problem->ticks_per_move;
    size_t horizon = (size_t)profile->horizon * 5 / 4 + SPARE_LENGTH * move;
    return profile->slow ? SLOW_LENGTH * move : horizon;
}
