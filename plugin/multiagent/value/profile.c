/* Sums the chance that nobody has arrived, step by step, until the paper's tail bound (its
 * equation 5) is negligible: what is left is at most one agent's own remaining steps, times the
 * chance that no other has arrived. On a slowly mixing model that takes too long, so the product of
 * the agents' chains is tried whenever the steps have doubled, at a cost in step with theirs. */
#include "multiagent/value/profile.h"

#include "multiagent/value/remainder.h"
#include "support/tolerances.h"

/* The tail bound needs a linear system solved, so it is looked at only at powers of two from the
 * first of these numbers of moves on, and the product from the second. */
enum { FIRST_TAIL_CHECK = 64, FIRST_PRODUCT = 2048 };

/* An edge of the product costs several of the sum's, and more again with many agents. */
enum { PRODUCT_EDGE_WORK = 4, MAX_PRODUCT_EDGES = 1 << 23, FEW_AGENTS = 8 };

/* In edges: a step's overhead, some seconds in all, and a tenth of a second after a stop. */
static const size_t STEP_WORK = 8, MAX_WORK = (size_t)1 << 31, WORK_WHEN_STOPPED = (size_t)1 << 25;

/* Solving a rule's chain is the costly part, so this stops at the first bound below `enough`. The
 * value is infinite exactly if every agent's is. */
static mssp_status bound_tail(cohorts_t *cohorts, double enough, mssp_interval *tail,
                              mssp_error *err) {
    bool all_infinite = true;
    *tail = (mssp_interval){0, INFINITY};
    for (uint32_t i = 0; i < cohorts->count && tail->upper > enough; i++) {
        mssp_interval own;
        TRY(cohort_remaining(cohorts, &cohorts->at[i], &own, err));
        all_infinite &= isinf(own.lower) != 0;
        if (cohorts->problem->agents == 1) {
            *tail = own;
        } else if (isfinite(own.upper)) {
            tail->upper =
                least(tail->upper, own.upper * cohorts_unarrived(cohorts, &cohorts->at[i]));
        }
    }
    tail->lower = all_infinite ? INFINITY : tail->lower;
    return MSSP_OK;
}

static bool follow_rules(const cohorts_t *cohorts) {
    for (uint32_t i = 0; i < cohorts->count; i++) {
        if (has_departures_left(&cohorts->at[i])) {
            return false;
        }
    }
    return true;
}

/* A lone agent's tail is its own remaining steps, which need no summing. */
static bool has_known_tail(const cohorts_t *cohorts) {
    return cohorts->problem->agents == 1 && follow_rules(cohorts);
}

static mssp_status try_product(const cohorts_t *cohorts, mssp_interval *tail, bool *is_solved,
                               mssp_error *err) {
    size_t edges = fewer(cohorts->scratch.work / PRODUCT_EDGE_WORK, MAX_PRODUCT_EDGES);
    edges = edges * FEW_AGENTS / more(cohorts->problem->agents, FEW_AGENTS);
    mssp_interval rest;
    TRY(profile_remainder(cohorts, edges, &rest, err));
    *is_solved = isfinite(rest.upper);
    *tail = (mssp_interval){most(tail->lower, rest.lower), least(tail->upper, rest.upper)};
    return MSSP_OK;
}

/* `first` counts moves, which may take many ticks each. */
static bool is_checkpoint(const cohorts_t *cohorts, uint32_t first) {
    uint32_t time = cohorts->time;
    return time >= (double)first * cohorts->problem->ticks_per_move && (time & (time - 1)) == 0;
}

/* Whether the tail, shrinking as it has since half of the steps ago, will be negligible within the
 * work allowed. The product is far dearer than such a sum. */
static bool ends_soon(const cohorts_t *cohorts, double earlier_tail, double tail, double enough) {
    double halves = least(64, 2 * ((double)MAX_WORK / (double)cohorts->scratch.work - 1));
    return isfinite(earlier_tail) && tail * pow(tail / earlier_tail, halves) <= enough;
}

typedef struct {
    wide_t sum;
    mssp_interval tail;
    double earlier_tail; /* its upper bound at the last checkpoint */
    bool is_slow, is_done;
} series_t;

static mssp_status inspect_tail(cohorts_t *cohorts, series_t *series, mssp_error *err) {
    double enough = NEGLIGIBLE_SHARE * narrow(series->sum);
    TRY(bound_tail(cohorts, enough, &series->tail, err));
    series->is_slow = series->tail.upper > enough;
    series->is_done = !series->is_slow || isinf(series->tail.lower) || has_known_tail(cohorts);
    bool wants_product = !series->is_done && is_checkpoint(cohorts, FIRST_PRODUCT) &&
                         follow_rules(cohorts) &&
                         !ends_soon(cohorts, series->earlier_tail, series->tail.upper, enough);
    return wants_product ? try_product(cohorts, &series->tail, &series->is_done, err) : MSSP_OK;
}

static mssp_status sum_terms(cohorts_t *cohorts, budget_t *budget, double ceiling,
                             evaluation_t *out, mssp_error *err) {
    series_t series = {.earlier_tail = INFINITY};
    size_t *work = &cohorts->scratch.work, allowance = MAX_WORK, polled = 0;
    for (;;) {
        if (budget_spend(budget, *work - polled)) {
            allowance = fewer(allowance, *work + WORK_WHEN_STOPPED);
        }
        polled = *work;
        double term = cohorts_unarrived(cohorts, NULL);
        /* Early terms are often all 1, and no tail bound can end the sum there. */
        bool is_due = is_checkpoint(cohorts, term < 1 ? FIRST_TAIL_CHECK : FIRST_PRODUCT);
        bool has_vanished = term <= NEGLIGIBLE_SHARE * narrow(series.sum) &&
                            cohorts->time % cohorts->problem->ticks_per_move == 0;
        if (is_due || has_vanished || *work >= allowance || has_known_tail(cohorts)) {
            TRY(inspect_tail(cohorts, &series, err));
            series.earlier_tail = is_due ? series.tail.upper : series.earlier_tail;
        }
        if (series.is_done || *work >= allowance) {
            break;
        }
        TRY(cohorts_step(cohorts, err));
        *work += STEP_WORK;
        series.sum = wide_add_double(series.sum, cohorts->survival);
        if (wide_less(widen(ceiling), series.sum)) {
            series.tail = (mssp_interval){0, INFINITY};
            series.is_slow = true;
            break;
        }
    }
    mssp_interval value = {narrow(wide_add_double(series.sum, series.tail.lower)),
                           narrow(wide_add_double(series.sum, series.tail.upper))};
    *out = (evaluation_t){value, cohorts->time, series.is_slow, *work};
    return MSSP_OK;
}

mssp_status evaluate_profile_below(problem_t *problem, const mssp_strategy *profile, double ceiling,
                                   evaluation_t *out, mssp_error *err) {
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, profile, err);
    if (status == MSSP_OK) {
        status = sum_terms(&cohorts, &problem->budget, ceiling, out, err);
    }
    pool_release(&cohorts.memory);
    return status;
}

mssp_status evaluate_profile(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err) {
    return evaluate_profile_below(problem, profile, INFINITY, out, err);
}
