/* One agent's best reply to the rest of a given profile. */
#include <mssp/parts.h>

#include "agent/rule.h"
#include "model/strategy.h"
#include "multiagent/profile.h"
#include "multiagent/replies.h"
#include "multiagent/value/profile.h"
#include "solve/deadline/question.h"
#include "solve/entry.h"
#include "solve/reduction.h"
#include "support/tolerances.h"

typedef struct {
    const mssp_strategy *profile;
    uint32_t agent;
    mssp_strategy *replied; /* owned, once there is one */
    bool is_better;
} request_t;

/* Copies only what the other agents use, so that a long series of replies does not pile up. `plans`
 * and `rules` hold the new number + 1 of each plan and rule that has been copied. */
static mssp_status copy_other_agents(const request_t *request, uint32_t *plans, uint32_t *rules,
                                     mssp_error *err) {
    const mssp_strategy *old = request->profile;
    for (uint32_t agent = 0; agent < old->agents; agent++) {
        uint32_t number = old->plan_of[agent], index = 0;
        mssp_plan plan = old->plans.at[number];
        if (agent == request->agent) {
            continue;
        }
        if (!rules[plan.rule]) {
            TRY(mssp_strategy_add_rule(request->replied, &old->rules.at[plan.rule], &index, err));
            rules[plan.rule] = index + 1;
        }
        if (!plans[number]) {
            plan.rule = rules[plan.rule] - 1;
            TRY(mssp_strategy_add_plan(request->replied, &plan, &index, err));
            plans[number] = index + 1;
        }
        TRY(mssp_strategy_assign(request->replied, agent, plans[number] - 1, err));
    }
    return MSSP_OK;
}

static mssp_status build_profile(replies_t *replies, request_t *request, mssp_error *err) {
    const mssp_strategy *old = request->profile;
    const team_t *team = team_of_agent(replies->problem, request->agent);
    uint32_t *plans = POOL_NEW(&replies->memory, uint32_t, old->plans.count);
    uint32_t *rules = POOL_NEW(&replies->memory, uint32_t, old->rules.count);
    if (replies->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(mssp_strategy_new(old->model, old->agents, &request->replied, err));
    TRY(copy_other_agents(request, plans, rules, err));
    mssp_plan plan = {0, replies->found.departures.count, replies->found.departures.at};
    uint32_t index = 0;
    TRY(add_mdp_rule(request->replied, &team->mdp, team->optimum.rule, &plan.rule, err));
    TRY(mssp_strategy_add_plan(request->replied, &plan, &index, err));
    TRY(mssp_strategy_assign(request->replied, request->agent, index, err));
    return strategy_adopt_clock(request->replied, replies->problem->instance, err);
}

static mssp_status reply_to_others(replies_t *replies, request_t *request, mssp_error *err) {
    profile_t others = {0};
    TRY(profile_of_strategy(&replies->memory, replies->problem, request->profile, request->agent,
                            replies->window, &others, err));
    profile_curve(&others, replies->window, &replies->others);
    best_reply(replies, replies->problem->group_of[request->agent]);
    return build_profile(replies, request, err);
}

static mssp_status find_reply(problem_t *problem, void *context, mssp_error *err) {
    request_t *request = context;
    if (earliest_arrival(problem) == NONE) {
        return MSSP_OK;
    }
    evaluation_t before, after;
    TRY(evaluate_profile(problem, request->profile, &before, err));
    replies_t replies;
    window_t window = affordable_window(problem, horizon_past(&before));
    mssp_status status = replies_open(&replies, problem, window, err);
    if (status == MSSP_OK && problem->budget.stopped == RUNNING) {
        status = reply_to_others(&replies, request, err);
    }
    pool_release(&replies.memory);
    if (status != MSSP_OK || !request->replied) {
        return status;
    }
    TRY(evaluate_profile(problem, request->replied, &after, err));
    request->is_better = is_improvement(after.value.upper, before.value.upper);
    return MSSP_OK;
}

static mssp_status reply_reduced(const reduction_t *reduction, const mssp_strategy *profile,
                                 uint32_t agent, const mssp_options *options, mssp_strategy **out,
                                 mssp_error *err) {
    request_t request = {.profile = reduction->strategy, .agent = agent};
    mssp_status status = with_problem_unless_stopped(reduction->instance, options, "the work",
                                                     find_reply, &request, err);
    if (status == MSSP_OK && request.is_better) {
        status = reduction_restore(reduction, request.replied, out, err);
    } else if (status == MSSP_OK) {
        *out = mssp_strategy_retain(profile);
    }
    mssp_strategy_free(request.replied);
    return status;
}

mssp_status mssp_best_reply(const mssp_instance *instance, const mssp_strategy *profile,
                            uint32_t agent, const mssp_options *options, mssp_strategy **out,
                            mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(profile, instance, err));
    TRY(refuse_chance(instance, "a best reply", err));
    if (mssp_strategy_table(profile) || agent >= profile->agents) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "a best reply needs an autonomous profile and one of its agents");
    }
    reduction_t reduction;
    mssp_status status =
        reduction_open(&reduction, instance, profile, OF_ROUNDED_MODEL, options, err);
    if (status == MSSP_OK) {
        status = reply_reduced(&reduction, profile, agent, options, out, err);
    }
    reduction_close(&reduction);
    return status;
}
