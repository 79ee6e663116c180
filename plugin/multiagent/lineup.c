#include "multiagent/lineup.h"

#include <string.h>

#include "multiagent/baseline.h"

/* The paper's tail bound, from whichever side gives the smaller one. Infinity times a chance that
 * has underflowed is still infinity. */
static double remaining_with(const weights_t *others, const reply_t *plan, uint32_t count,
                             uint32_t last) {
    double rest = power(plan->survival[last], count - 1);
    double by_plan = plan->remaining * rest * others->survival[last];
    double by_others = others->remaining * rest * plan->survival[last];
    return least(isinf(plan->remaining) ? INFINITY : by_plan,
                 isinf(others->remaining) ? INFINITY : by_others);
}

void lineup_weights(const lineup_t *agents, window_t span, weights_t *out) {
    uint32_t size = window_size(span);
    out->remaining = INFINITY;
    for (uint32_t t = 0; t < size; t++) {
        out->survival[t] = 1;
    }
    for (size_t i = 0; i < agents->count; i++) {
        posting_t post = agents->at[i];
        if (post.count == 0) {
            continue;
        }
        out->remaining = remaining_with(out, post.plan, post.count, size - 1);
        for (uint32_t t = 0; t < size; t++) {
            double product = out->survival[t] * power(post.plan->survival[t], post.count);
            out->survival[t] = product > 1e-100 ? product : 0;
        }
    }
}

double value_with(const weights_t *others, const reply_t *plan, uint32_t count, window_t span) {
    uint32_t last = window_size(span) - 1;
    double sum = remaining_with(others, plan, count, last);
    for (uint32_t t = 0; t < last; t++) {
        sum += others->survival[t] * power(plan->survival[t], count);
    }
    return span.first + sum;
}

static bool same_curve(const reply_t *a, const reply_t *b, window_t span) {
    for (uint32_t t = 0; t < window_size(span); t++) {
        if (fabs(a->survival[t] - b->survival[t]) > 1e-14 * a->survival[t]) {
            return false;
        }
    }
    return a->remaining == b->remaining ||
           fabs(a->remaining - b->remaining) <= 1e-14 * least(a->remaining, b->remaining);
}

bool lineup_post(pool_t *owner, lineup_t *agents, uint32_t group_index, uint32_t count,
                 const reply_t *plan, window_t span) {
    for (size_t i = 0; i < agents->count; i++) {
        if (agents->at[i].group == group_index && same_curve(agents->at[i].plan, plan, span)) {
            agents->at[i].count += count;
            return true;
        }
    }
    reply_t *copy = pool_copy(owner, plan, 1, sizeof *plan);
    if (!copy) {
        return false;
    }
    copy->survival = pool_copy(owner, plan->survival, window_size(span), sizeof(double));
    copy->departures.at =
        pool_copy(owner, plan->departures.at, plan->departures.count, sizeof(mssp_departure));
    return !owner->failed && VECTOR_PUSH(owner, *agents, (posting_t){group_index, count, copy});
}

void lineup_tidy(lineup_t *agents) {
    size_t kept = 0;
    for (size_t i = 0; i < agents->count; i++) {
        if (agents->at[i].count > 0) {
            agents->at[kept++] = agents->at[i];
        }
    }
    agents->count = kept;
}

bool lineup_copy(pool_t *owner, lineup_t *to, const lineup_t *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) {
        (void)VECTOR_PUSH(owner, *to, from->at[i]);
    }
    return !owner->failed;
}

/* Moves the next agents of the posting's group, from *agent on, to a plan of their own. */
static mssp_status assign_posting(const problem_t *problem, posting_t post, uint32_t *agent,
                                  mssp_strategy *profile, mssp_error *err) {
    uint32_t index = problem->groups[post.group].team;
    mssp_plan plan = {index, post.plan->departures.count, post.plan->departures.at};
    if (plan.departure_count > 0) {
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    for (; post.count > 0; ++*agent) {
        if (problem->group_of[*agent] == post.group) {
            TRY(mssp_strategy_assign(profile, *agent, index, err));
            post.count--;
        }
    }
    return MSSP_OK;
}

mssp_status lineup_profile(const problem_t *problem, const lineup_t *agents, mssp_strategy **out,
                           mssp_error *err) {
    TRY(baseline_profile(problem, OWN_OPTIMUM, out, err));
    pool_t scratch = {0};
    uint32_t *next_agent = POOL_NEW(&scratch, uint32_t, problem->group_count);
    mssp_status status = next_agent ? MSSP_OK : FAIL_MEMORY(err);
    for (size_t i = 0; status == MSSP_OK && i < agents->count; i++) {
        status =
            assign_posting(problem, agents->at[i], &next_agent[agents->at[i].group], *out, err);
    }
    pool_release(&scratch);
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    return status;
}
