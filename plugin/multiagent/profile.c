#include "multiagent/profile.h"

#include "multiagent/baseline.h"
#include "multiagent/value/cohorts.h"
#include "support/tolerances.h"

/* Weights multiply chances, and those products too should not be subnormal. */
static const double LEAST_WEIGHT = 1e-100;

/* The paper's tail bound, from whichever side gives the smaller one. Infinity times a chance that
 * has underflowed is still infinity. */
static double remaining_beside(const curve_t *others, const curve_t *own, uint32_t count,
                               uint32_t last) {
    double rest = power(own->survival[last], count - 1);
    double by_own = own->remaining * rest * others->survival[last];
    double by_others = others->remaining * rest * own->survival[last];
    return least(isinf(own->remaining) ? INFINITY : by_own,
                 isinf(others->remaining) ? INFINITY : by_others);
}

void curve_multiply(curve_t *all, const curve_t *own, uint32_t count, window_t window) {
    uint32_t size = window_size(window);
    all->remaining = remaining_beside(all, own, count, size - 1);
    for (uint32_t t = 0; t < size; t++) {
        double product = all->survival[t] * power(own->survival[t], count);
        all->survival[t] = product > LEAST_WEIGHT ? product : 0;
    }
}

double curve_sum(const curve_t *all, window_t window) {
    double sum = all->remaining;
    for (uint32_t t = 0; t + 1 < window_size(window); t++) {
        sum += all->survival[t];
    }
    return window.first + sum;
}

void profile_curve(const profile_t *profile, window_t window, curve_t *out) {
    out->remaining = INFINITY;
    for (uint32_t t = 0; t < window_size(window); t++) {
        out->survival[t] = 1;
    }
    for (size_t i = 0; i < profile->count; i++) {
        if (profile->at[i].count > 0) {
            curve_multiply(out, &profile->at[i].plan->curve, profile->at[i].count, window);
        }
    }
}

double value_beside(const curve_t *others, const curve_t *own, uint32_t count, window_t window) {
    uint32_t last = window_size(window) - 1;
    double sum = remaining_beside(others, own, count, last);
    for (uint32_t t = 0; t < last; t++) {
        sum += others->survival[t] * power(own->survival[t], count);
    }
    return window.first + sum;
}

static bool same_curve(const curve_t *a, const curve_t *b, window_t window) {
    for (uint32_t t = 0; t < window_size(window); t++) {
        if (fabs(a->survival[t] - b->survival[t]) > NEGLIGIBLE_SHARE * a->survival[t]) {
            return false;
        }
    }
    return a->remaining == b->remaining || fabs(a->remaining - b->remaining) <=
                                               NEGLIGIBLE_SHARE * least(a->remaining, b->remaining);
}

bool profile_add(pool_t *owner, profile_t *profile, assignment_t assignment, window_t window) {
    const plan_t *plan = assignment.plan;
    for (size_t i = 0; i < profile->count; i++) {
        assignment_t *known = &profile->at[i];
        if (known->group == assignment.group &&
            same_curve(&known->plan->curve, &plan->curve, window)) {
            known->count += assignment.count;
            return true;
        }
    }
    plan_t *copy = pool_copy(owner, plan, 1, sizeof *plan);
    if (!copy) {
        return false;
    }
    copy->curve.survival =
        pool_copy(owner, plan->curve.survival, window_size(window), sizeof(double));
    copy->departures.at =
        pool_copy(owner, plan->departures.at, plan->departures.count, sizeof(mssp_departure));
    assignment.plan = copy;
    return !owner->failed && VECTOR_PUSH(owner, *profile, assignment);
}

bool profile_copy(pool_t *owner, profile_t *to, const profile_t *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) {
        (void)VECTOR_PUSH(owner, *to, from->at[i]);
    }
    return !owner->failed;
}

void profile_compact(profile_t *profile) {
    size_t kept = 0;
    for (size_t i = 0; i < profile->count; i++) {
        if (profile->at[i].count > 0) {
            profile->at[kept++] = profile->at[i];
        }
    }
    profile->count = kept;
}

/* Gives the plan to the next agents of the assignment's group, from *agent on. In a baseline, each
 * team's number is also that of its rule, and of its plan without departures. */
static mssp_status assign_agents(const problem_t *problem, assignment_t assignment, uint32_t *agent,
                                 mssp_strategy *strategy, mssp_error *err) {
    uint32_t index = problem->groups[assignment.group].team;
    mssp_plan plan = {index, assignment.plan->departures.count, assignment.plan->departures.at};
    if (plan.departure_count > 0) {
        TRY(mssp_strategy_add_plan(strategy, &plan, &index, err));
    }
    for (; assignment.count > 0; ++*agent) {
        if (problem->group_of[*agent] == assignment.group) {
            TRY(mssp_strategy_assign(strategy, *agent, index, err));
            assignment.count--;
        }
    }
    return MSSP_OK;
}

mssp_status profile_to_strategy(const problem_t *problem, const profile_t *profile,
                                mssp_strategy **out, mssp_error *err) {
    TRY(baseline_profile(problem, OWN_OPTIMUM, out, err));
    pool_t scratch = {0};
    uint32_t *next_agent = POOL_NEW(&scratch, uint32_t, problem->group_count);
    mssp_status status = next_agent ? MSSP_OK : FAIL_MEMORY(err);
    for (size_t i = 0; status == MSSP_OK && i < profile->count; i++) {
        status =
            assign_agents(problem, profile->at[i], &next_agent[profile->at[i].group], *out, err);
    }
    pool_release(&scratch);
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    return status;
}

/* Steps the cohorts to the horizon, and notes the curve of each in `plans`. */
static mssp_status trace_cohorts(cohorts_t *cohorts, window_t window, plan_t *plans,
                                 mssp_error *err) {
    for (uint32_t time = 0; time <= window.horizon; time++) {
        for (uint32_t i = 0; time == window.horizon && i < cohorts->count; i++) {
            mssp_interval remaining;
            TRY(cohort_remaining(cohorts, &cohorts->at[i], &remaining, err));
            plans[i].curve.remaining = remaining.upper;
        }
        TRY(cohorts_step(cohorts, err));
        for (uint32_t i = 0; time >= window.first && i < cohorts->count; i++) {
            plans[i].curve.survival[time - window.first] = cohorts->at[i].survival;
        }
    }
    return MSSP_OK;
}

static mssp_status assign_cohorts(pool_t *owner, cohorts_t *cohorts, uint32_t left_out,
                                  window_t window, profile_t *out, mssp_error *err) {
    const cohort_t *short_of_one = left_out == NONE ? NULL : cohort_of(cohorts, left_out);
    plan_t *plans = POOL_NEW(owner, plan_t, cohorts->count);
    for (uint32_t i = 0; plans && i < cohorts->count; i++) {
        const cohort_t *cohort = &cohorts->at[i];
        plans[i].curve.survival = POOL_NEW(owner, double, window_size(window));
        assignment_t assignment = {cohort->group, cohort->count - (cohort == short_of_one),
                                   &plans[i]};
        (void)VECTOR_PUSH(owner, *out, assignment);
    }
    return !plans || owner->failed ? FAIL_MEMORY(err) : trace_cohorts(cohorts, window, plans, err);
}

mssp_status profile_of_strategy(pool_t *owner, problem_t *problem, const mssp_strategy *strategy,
                                uint32_t left_out, window_t window, profile_t *out,
                                mssp_error *err) {
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, strategy, err);
    if (status == MSSP_OK) {
        status = assign_cohorts(owner, &cohorts, left_out, window, out, err);
    }
    pool_release(&cohorts.memory);
    return status;
}
