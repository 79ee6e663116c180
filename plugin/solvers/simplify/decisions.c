#include "solvers/simplify/decisions.h"

#include <stdlib.h>

#include "model/strategy.h"
#include "multiagent/value/cohorts.h"

/* What a rule does is followed for this many moves beyond twice the last departure's time. */
enum { SPARE_MOVES = 8 };

typedef struct {
    pool_t *owner;
    decisions_t *decisions;
    const cohorts_t *cohorts;
    size_t *first_of_plan; /* the list begins with each plan's departures, in their order */
    bool *has_departures;  /* for each state, in any plan; NULL to list only departures */
    double *others; /* for each cohort, at least the chance that the run waits for its agent */
} lister_t;

static void note_visit(void *context, const cohort_t *cohort, uint32_t state,
                       const mssp_departure *departure, double mass) {
    lister_t *lister = context;
    const mssp_strategy *profile = lister->cohorts->strategy;
    const mssp_plan *plan = &profile->plans.at[cohort->plan];
    double weight = mass * cohort->count * lister->others[cohort - lister->cohorts->at];
    if (departure) {
        size_t index = lister->first_of_plan[cohort->plan] + (size_t)(departure - plan->departures);
        lister->decisions->at[index].weight += weight;
    } else if (lister->has_departures && lister->has_departures[state] && weight > 0) {
        (void)VECTOR_PUSH(lister->owner, *lister->decisions,
                          (decision_t){cohort->plan, state, lister->cohorts->time,
                                       profile->rules.at[plan->rule].choices[state], false,
                                       weight});
    }
}

/* Returns the time after the last. */
static size_t list_departures(lister_t *lister, const mssp_strategy *profile) {
    size_t end = 0;
    for (uint32_t p = 0; p < profile->plans.count; p++) {
        const mssp_plan *plan = &profile->plans.at[p];
        lister->first_of_plan[p] = lister->decisions->count;
        for (size_t i = 0; i < plan->departure_count; i++) {
            mssp_departure at = plan->departures[i];
            (void)VECTOR_PUSH(lister->owner, *lister->decisions,
                              (decision_t){p, at.state, at.step, at.choice, true, 0});
            end = MAX(end, (size_t)at.step + 1);
            if (lister->has_departures) {
                lister->has_departures[at.state] = true;
            }
        }
    }
    return end;
}

static mssp_status weigh_decisions(lister_t *lister, cohorts_t *cohorts, size_t end,
                                   mssp_error *err) {
    lister->others = POOL_NEW(&cohorts->memory, double, cohorts->count);
    TRY(lister->others ? MSSP_OK : FAIL_MEMORY(err));
    cohorts->watch = note_visit;
    cohorts->watch_context = lister;
    while (cohorts->time < end && cohorts_unarrived(cohorts) > 0 &&
           !budget_is_overdue(cohorts->problem->budget, cohorts_take_work(cohorts))) {
        double all = cohorts_unarrived(cohorts);
        for (uint32_t i = 0; i < cohorts->count; i++) {
            lister->others[i] = MIN(all / cohorts->at[i].pass.unarrived, 1);
        }

        TRY(cohorts_step(cohorts, err));
    }
    return lister->owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static int compare_decisions(const void *left, const void *right) {
    const decision_t *a = left, *b = right;
    if (a->plan != b->plan) {
        return a->plan < b->plan ? -1 : 1;
    }
    if (a->state != b->state) {
        return a->state < b->state ? -1 : 1;
    }
    return (a->time > b->time) - (a->time < b->time);
}

/* Agents with one plan and several starts list a moment more than once. */
static void sort_and_join(decisions_t *decisions) {
    qsort(decisions->at, decisions->count, sizeof *decisions->at, compare_decisions);
    size_t kept = 1;
    for (size_t i = 1; i < decisions->count; i++) {
        if (compare_decisions(&decisions->at[kept - 1], &decisions->at[i]) == 0) {
            decisions->at[kept - 1].weight += decisions->at[i].weight;
        } else {
            decisions->at[kept++] = decisions->at[i];
        }
    }
    decisions->count = kept;
}

mssp_status list_decisions(pool_t *owner, problem_t *problem, const mssp_strategy *profile,
                           bool only_departures, decisions_t *out, mssp_error *err) {
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    lister_t lister = {owner,
                       out,
                       &cohorts,
                       POOL_NEW(owner, size_t, profile->plans.count),
                       only_departures ? NULL : POOL_NEW(owner, bool, profile->model->states),
                       NULL};
    *out = (decisions_t){0};
    size_t end = owner->failed ? 0 : list_departures(&lister, profile);
    if (owner->failed || end == 0) {
        return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
    }
    end += only_departures ? 0 : end + (size_t)SPARE_MOVES * problem->ticks_per_move;
    TRY(cohorts_start(&cohorts, problem, profile, err));
    TRY(weigh_decisions(&lister, &cohorts, MIN(end, NONE - 1), err));
    sort_and_join(out);
    return MSSP_OK;
}
