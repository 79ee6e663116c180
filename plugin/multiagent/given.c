#include "multiagent/given.h"

#include "multiagent/value/profile.h"

static mssp_status trace_plans(replier_t *desk, crowd_t *agents, reply_t *plans, mssp_error *err) {
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        plans[w].survival = POOL_NEW(&desk->memory, double, window_size(desk->span));
        if (!plans[w].survival) {
            return FAIL_MEMORY(err);
        }
    }
    for (uint32_t step = 0; step <= desk->span.horizon; step++) {
        TRY(step > 0 ? crowd_step(agents, err) : MSSP_OK);
        for (uint32_t w = 0; step >= desk->span.first && w < agents->walker_count; w++) {
            plans[w].survival[step - desk->span.first] = agents->walkers[w].survival;
        }
    }
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        mssp_interval remaining;
        TRY(remaining_steps(agents, &agents->walkers[w], &remaining, err));
        plans[w].remaining = remaining.upper;
    }
    return MSSP_OK;
}

static mssp_status post_crowd(replier_t *desk, crowd_t *agents, const walker_t *short_of_one,
                              lineup_t *out, mssp_error *err) {
    reply_t *plans = POOL_NEW(&desk->memory, reply_t, agents->walker_count);
    if (!plans) {
        return FAIL_MEMORY(err);
    }
    TRY(trace_plans(desk, agents, plans, err));
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        const walker_t *group = &agents->walkers[w];
        posting_t post = {group->group, group->count - (group == short_of_one), &plans[w]};
        if (!VECTOR_PUSH(&desk->memory, *out, post)) {
            return FAIL_MEMORY(err);
        }
    }
    return MSSP_OK;
}

mssp_status given_lineup(replier_t *desk, const mssp_strategy *profile, uint32_t left_out,
                         lineup_t *out, mssp_error *err) {
    crowd_t agents;
    mssp_status status = crowd_gather(&agents, desk->problem, profile, err);
    if (status == MSSP_OK) {
        status = post_crowd(desk, &agents,
                            left_out == NONE ? NULL : crowd_walker_of(&agents, profile, left_out),
                            out, err);
    }
    crowd_free(&agents);
    return status;
}
