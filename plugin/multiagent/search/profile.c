#include "multiagent/search/profile.h"

#include "multiagent/search/baseline.h"
#include "multiagent/value/cohorts.h"
#include "objective/tally.h"
#include "support/tolerances.h"

/* Weights multiply chances, and those products too should not be subnormal. */
static const double LEAST_WEIGHT = 1e-100;

static void tally_profile(const problem_t *problem, const profile_t *profile, uint32_t t,
                          tally_t *tally) {
    tally_start(tally, problem->objective.quorum);
    for (const assignment_t *agents = profile->at; agents < profile->at + profile->count;
         agents++) {
        tally_add(tally, problem->groups[agents->group].team, agents->plan->curve.survival[t],
                  agents->count);
    }
}

static double wait_at_horizon(const curve_t *own, window_t window) {
    return wait_of(own->survival[window_size(window) - 1], own->remaining);
}

static waits_t waits_of_profile(const problem_t *problem, const profile_t *profile,
                                window_t window) {
    waits_t waits = waits_start(problem->objective.quorum);
    for (const assignment_t *agents = profile->at; agents < profile->at + profile->count;
         agents++) {
        waits_add(&waits, problem->groups[agents->group].team,
                  wait_at_horizon(&agents->plan->curve, window), agents->count);
    }
    return waits;
}

void profile_curve(const problem_t *problem, const profile_t *profile, window_t window,
                   curve_t *out) {
    tally_t tally;
    double late = 1;
    for (uint32_t t = 0; t < window_size(window); t++) {
        tally_profile(problem, profile, t, &tally);
        late = tally_late(&tally);
        out->survival[t] = objective_term(&problem->objective, late);
    }
    waits_t waits = waits_of_profile(problem, profile, window);
    out->remaining = tail_after(late, waits_joint(&waits)) / problem->objective.share;
}

double curve_value(const curve_t *joint, window_t window) {
    double sum = joint->remaining;
    for (uint32_t t = 0; t + 1 < window_size(window); t++) {
        sum += joint->survival[t];
    }
    return window.first + sum;
}

void profile_as_others(const problem_t *problem, const profile_t *profile, uint32_t group,
                       const double *likely_curve, window_t window, others_t *out) {
    const objective_t *objective = out->objective = &problem->objective;
    uint32_t last = window_size(window) - 1;
    double scale = 1 / objective->share;
    tally_t tally;
    out->team = problem->groups[group].team;
    out->unweighted = window.first;
    for (uint32_t t = 0; t <= last; t++) {
        tally_profile(problem, profile, t, &tally);
        double slope = tally_weight(&tally, out->team), base = tally_base(&tally, out->team);
        bool counts = !is_tail_risk(objective) ||
                      is_past_threshold(objective, base + slope * likely_curve[t]);
        out->base[t] = base;
        out->slope[t] = slope > LEAST_WEIGHT ? slope : 0;
        out->weights.at[t] = counts ? scale * out->slope[t] : 0;
        out->unweighted += t == last ? 0 : counts ? scale * base : 1;
    }
    out->waits = waits_of_profile(problem, profile, window);
    out->weights.most_beyond = tail_after(out->weights.at[last], waits_joint(&out->waits));
}

double value_beside(const others_t *others, const curve_t *own, window_t window) {
    uint32_t last = window_size(window) - 1;
    waits_t waits = others->waits;
    waits_add(&waits, others->team, wait_at_horizon(own, window), 1);
    double late = others->base[last] + others->slope[last] * own->survival[last];
    double sum = tail_after(late, waits_joint(&waits)) / others->objective->share;
    for (uint32_t t = 0; t < last; t++) {
        sum += objective_term(others->objective,
                              others->base[t] + others->slope[t] * own->survival[t]);
    }

    return window.first + sum;
}

static bool same_curve(const curve_t *a, const curve_t *b, window_t window) {
    for (uint32_t t = 0; t < window_size(window); t++) {
        if (fabs(a->survival[t] - b->survival[t]) > NEGLIGIBLE_SHARE * a->survival[t]) {
            return false;
        }
    }
    return a->remaining == b->remaining ||
           fabs(a->remaining - b->remaining) <= NEGLIGIBLE_SHARE * MIN(a->remaining, b->remaining);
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
    SCRATCH_POOL(scratch);
    uint32_t *next_agent = POOL_NEW(&scratch, uint32_t, problem->group_count);
    mssp_status status = next_agent ? MSSP_OK : FAIL_MEMORY(err);
    for (size_t i = 0; status == MSSP_OK && i < profile->count; i++) {
        status =
            assign_agents(problem, profile->at[i], &next_agent[profile->at[i].group], *out, err);
    }
    return strategy_drop_unless(status, out);
}

/* Steps the cohorts to the horizon, and notes the curve of each in `plans`. */
static mssp_status trace_cohorts(cohorts_t *cohorts, window_t window, plan_t *plans,
                                 mssp_error *err) {
    for (uint32_t time = 0; time <= window.horizon; time++) {
        for (uint32_t i = 0; time == window.horizon && i < cohorts->count; i++) {
            mssp_interval remaining;
            TRY(cohort_remaining(cohorts, &cohorts->at[i], &remaining, err));
            plans[i].curve.remaining = cohorts->time == time ? remaining.upper : INFINITY;
        }
        /* After a stop the curves stay where they are, which makes them upper bounds. */
        if (time == 0 || !budget_is_overdue(cohorts->problem->budget, cohorts_take_work(cohorts))) {
            TRY(cohorts_step(cohorts, err));
        }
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
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(cohorts_start(&cohorts, problem, strategy, err));
    return assign_cohorts(owner, &cohorts, left_out, window, out, err);
}
