#include "response/lineup.h"

#include <string.h>

#include "single/baseline.h"

/* The paper's tail bound, from whichever side gives the smaller one. Infinity times a chance that
 * has underflowed is still infinity. */
static double remaining_with(const weights *others, const reply *plan, uint32_t count,
                             uint32_t last) {
    double rest = power(plan->survival[last], count - 1);
    double by_plan = plan->remaining * rest * others->survival[last];
    double by_others = others->remaining * rest * plan->survival[last];
    return least(isinf(plan->remaining) ? INFINITY : by_plan,
                 isinf(others->remaining) ? INFINITY : by_others);
}

void lineup_weights(const lineup *agents, window span, weights *out) {
    uint32_t size = window_size(span);
    out->remaining = INFINITY;
    for (uint32_t t = 0; t < size; t++) {
        out->survival[t] = 1;
    }
    for (size_t i = 0; i < agents->count; i++) {
        posting post = agents->at[i];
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

double value_with(const weights *others, const reply *plan, uint32_t count, window span) {
    uint32_t last = window_size(span) - 1;
    double sum = remaining_with(others, plan, count, last);
    for (uint32_t t = 0; t < last; t++) {
        sum += others->survival[t] * power(plan->survival[t], count);
    }
    return span.first + sum;
}

static bool same_curve(const reply *a, const reply *b, window span) {
    for (uint32_t t = 0; t < window_size(span); t++) {
        if (fabs(a->survival[t] - b->survival[t]) > 1e-14 * a->survival[t]) {
            return false;
        }
    }
    return a->remaining == b->remaining ||
           fabs(a->remaining - b->remaining) <= 1e-14 * least(a->remaining, b->remaining);
}

bool lineup_post(pool *owner, lineup *agents, uint32_t squad_index, uint32_t count,
                 const reply *plan, window span) {
    for (size_t i = 0; i < agents->count; i++) {
        if (agents->at[i].squad == squad_index && same_curve(agents->at[i].plan, plan, span)) {
            agents->at[i].count += count;
            return true;
        }
    }
    reply *copy = pool_copy(owner, plan, 1, sizeof *plan);
    if (!copy) {
        return false;
    }
    copy->survival = pool_copy(owner, plan->survival, window_size(span), sizeof(double));
    copy->departures.at =
        pool_copy(owner, plan->departures.at, plan->departures.count, sizeof(mssp_departure));
    return !owner->failed && VECTOR_PUSH(owner, *agents, (posting){squad_index, count, copy});
}

void lineup_tidy(lineup *agents) {
    size_t kept = 0;
    for (size_t i = 0; i < agents->count; i++) {
        if (agents->at[i].count > 0) {
            agents->at[kept++] = agents->at[i];
        }
    }
    agents->count = kept;
}

bool lineup_copy(pool *owner, lineup *to, const lineup *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) {
        (void)VECTOR_PUSH(owner, *to, from->at[i]);
    }
    return !owner->failed;
}

/* Moves the next agents of the posting's squad, from *agent on, to a plan of their own. */
static mssp_status assign_posting(const problem *task, posting post, uint32_t *agent,
                                  mssp_strategy *profile, mssp_error *err) {
    uint32_t index = task->squads[post.squad].team;
    mssp_plan plan = {index, post.plan->departures.count, post.plan->departures.at};
    if (plan.departure_count > 0) {
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    for (; post.count > 0; ++*agent) {
        if (task->squad_of[*agent] == post.squad) {
            TRY(mssp_strategy_assign(profile, *agent, index, err));
            post.count--;
        }
    }
    return MSSP_OK;
}

mssp_status lineup_profile(const problem *task, const lineup *agents, mssp_strategy **out,
                           mssp_error *err) {
    TRY(baseline_profile(task, OWN_OPTIMUM, out, err));
    pool scratch = {0};
    uint32_t *next_agent = POOL_NEW(&scratch, uint32_t, task->squad_count);
    mssp_status status = next_agent ? MSSP_OK : FAIL_MEMORY(err);
    for (size_t i = 0; status == MSSP_OK && i < agents->count; i++) {
        status = assign_posting(task, agents->at[i], &next_agent[agents->at[i].squad], *out, err);
    }
    pool_release(&scratch);
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    return status;
}
