/* Sums the chance that nobody has arrived, step by step, until the paper's tail bound (its
 * equation 5) is negligible: what is left is at most one agent's own remaining steps, times the
 * chance that no other has arrived. On a slowly mixing model that takes too long, so the product of
 * the agents' chains is tried whenever the steps have doubled, at a cost in step with theirs. */
#include "multiagent/value/profile.h"

#include "multiagent/value/joint.h"

static const double NEGLIGIBLE = 1e-14;
enum { FIRST_CHECK = 64, FIRST_PRODUCT = 2048, PRODUCT_EDGE_WORK = 4, MAX_PRODUCT_EDGES = 1 << 23 };
static const size_t MAX_WORK = (size_t)1 << 31, WORK_WHEN_STOPPED = (size_t)1 << 25;

mssp_status remaining_steps(crowd_t *agents, const walker_t *group, mssp_interval *out,
                            mssp_error *err) {
    course_t *route = group->route;
    if (group->now.nodes.count == 0 || has_departures_left(group)) {
        *out = (mssp_interval){0, group->now.nodes.count == 0 ? 0 : INFINITY};
        return MSSP_OK;
    }
    if (!route->steps) {
        route->steps = POOL_NEW(&agents->memory, wide_t, chain_nodes(&route->chain));
        if (!route->steps) {
            return FAIL_MEMORY(err);
        }
        TRY(chain_solve(&route->chain, route->steps, &route->error, err));
    }
    wide_t sum = widen(0);
    for (size_t i = 0; i < group->now.nodes.count; i++) {
        wide_t steps = route->steps[group->now.nodes.at[i]];
        if (!wide_is_finite(steps)) {
            *out = (mssp_interval){INFINITY, INFINITY};
            return MSSP_OK;
        }
        sum = wide_add_weighted(sum, group->now.mass.at[i], steps);
    }
    *out = (mssp_interval){chain_lower(sum, route->error), chain_upper(sum, route->error)};
    return MSSP_OK;
}

/* Solving a course is the costly part, so this stops at the first bound below `enough`. The value
 * is infinite exactly if every agent's is. */
static mssp_status bound_tail(crowd_t *agents, double enough, mssp_interval *tail,
                              mssp_error *err) {
    bool all_infinite = true;
    *tail = (mssp_interval){0, INFINITY};
    for (uint32_t w = 0; w < agents->walker_count && tail->upper > enough; w++) {
        const walker_t *group = &agents->walkers[w];
        mssp_interval own;
        TRY(remaining_steps(agents, group, &own, err));
        all_infinite &= isinf(own.lower) != 0;
        if (agents->problem->agents == 1) {
            *tail = own;
        } else if (isfinite(own.upper)) {
            tail->upper = least(tail->upper, own.upper * crowd_survival(agents, group));
        }
    }
    tail->lower = all_infinite ? INFINITY : tail->lower;
    return MSSP_OK;
}

static bool any_departures_left(const crowd_t *agents) {
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        if (has_departures_left(&agents->walkers[w])) {
            return true;
        }
    }
    return false;
}

static mssp_status try_product(const crowd_t *agents, mssp_interval *tail, bool *solved,
                               mssp_error *err) {
    size_t edges = fewer(agents->work / PRODUCT_EDGE_WORK, MAX_PRODUCT_EDGES);
    mssp_interval exact;
    TRY(joint_remainder(agents, edges * 8 / more(agents->problem->agents, 8), &exact, err));
    *solved = isfinite(exact.upper);
    *tail = (mssp_interval){most(tail->lower, exact.lower), least(tail->upper, exact.upper)};
    return MSSP_OK;
}

static bool is_checkpoint(uint32_t step, uint32_t first) {
    return step >= first && (step & (step - 1)) == 0;
}

/* An edge of the product costs as much as dozens of a sum's, so a sum that is getting there goes
 * on. `earlier` is the tail's bound after half of the steps. */
static bool ends_soon(const crowd_t *agents, double earlier, double tail, double enough) {
    double halves = least(64, 2 * ((double)MAX_WORK / (double)agents->work - 1));
    return isfinite(earlier) && tail * pow(tail / earlier, halves) <= enough;
}

static mssp_status sum_terms(crowd_t *agents, budget_t *budget, double ceiling, evaluation_t *out,
                             mssp_error *err) {
    wide_t sum = widen(0);
    double earlier = INFINITY;
    size_t allowance = MAX_WORK, polled = 0;
    for (;;) {
        if (budget_spend(budget, agents->work - polled)) {
            allowance = fewer(allowance, agents->work + WORK_WHEN_STOPPED);
        }
        polled = agents->work;
        double term = crowd_survival(agents, NULL), enough = NEGLIGIBLE * narrow(sum);
        bool spent = agents->work >= allowance, alone = agents->problem->agents == 1;
        /* Early terms are often all 1, and no tail bound can end the sum there. */
        bool due = is_checkpoint(agents->step, term < 1 ? FIRST_CHECK : FIRST_PRODUCT);
        if (term <= enough || spent || due || (alone && !any_departures_left(agents))) {
            mssp_interval tail;
            TRY(bound_tail(agents, enough, &tail, err));
            out->slow = tail.upper > enough;
            bool done = !out->slow || isinf(tail.lower) || (alone && !any_departures_left(agents));
            if (!done && is_checkpoint(agents->step, FIRST_PRODUCT) &&
                !any_departures_left(agents) && !ends_soon(agents, earlier, tail.upper, enough)) {
                TRY(try_product(agents, &tail, &done, err));
            }
            earlier = due ? tail.upper : earlier;
            if (done || spent) {
                out->value = (mssp_interval){narrow(wide_add_double(sum, tail.lower)),
                                             narrow(wide_add_double(sum, tail.upper))};
                out->horizon = agents->step;
                return MSSP_OK;
            }
        }
        sum = wide_add_double(sum, term);
        if (wide_less(widen(ceiling), sum)) {
            *out = (evaluation_t){{narrow(sum), INFINITY}, agents->step, true};
            return MSSP_OK;
        }
        TRY(crowd_step(agents, err));
        agents->work += 8;
    }
}

mssp_status evaluate_profile_below(problem_t *problem, const mssp_strategy *profile, double ceiling,
                                   evaluation_t *out, mssp_error *err) {
    crowd_t agents;
    mssp_status status = crowd_gather(&agents, problem, profile, err);
    if (status == MSSP_OK) {
        status = sum_terms(&agents, &problem->budget, ceiling, out, err);
    }
    crowd_free(&agents);
    return status;
}

mssp_status evaluate_profile(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err) {
    return evaluate_profile_below(problem, profile, INFINITY, out, err);
}
