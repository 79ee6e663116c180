/* One agent's best reply to the rest of a given profile. */
#include <mssp/parts.h>

#include "agent/rule.h"
#include "multiagent/search/replies.h"
#include "multiagent/value/profile.h"
#include "solve/job.h"
#include "support/tolerances.h"
#include "transform/carry.h"

typedef struct {
    const mssp_strategy *profile;
    uint32_t agent;
    mssp_strategy *replied; /* owned, once there is one */
    bool is_better;
} request_t;

static mssp_status build_profile(replies_t *replies, request_t *request, mssp_error *err) {
    const mssp_strategy *old = request->profile;
    const team_t *team = team_of_agent(replies->problem, request->agent);
    TRY(replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);

    TRY(mssp_strategy_new(old->model, old->agents, &request->replied, err));
    TRY(strategy_copy_plans(request->replied, old, request->agent, err));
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
    uint32_t group = replies->problem->group_of[request->agent];
    const assignment_t *own = others.at;
    while (own + 1 < others.at + others.count && own->group != group) {
        own++;
    }
    profile_as_others(replies->problem, &others, group, own->plan->curve.survival, replies->window,
                      &replies->others);
    best_reply(replies, group);
    return build_profile(replies, request, err);
}

static mssp_status find_reply(problem_t *problem, request_t *request, mssp_error *err) {
    if (earliest_arrival(problem) == NONE) {
        return MSSP_OK;
    }
    evaluation_t before, after;
    TRY(evaluate_profile(problem, request->profile, &before, err));
    CLOSED_BY(replies_close) replies_t replies = {0};
    TRY(replies_open(&replies, problem, affordable_window(problem, horizon_past(&before)), NULL,
                     err));
    TRY(problem_is_stopped(problem) ? MSSP_OK : reply_to_others(&replies, request, err));
    if (!request->replied) {
        return MSSP_OK;
    }

    TRY(evaluate_profile(problem, request->replied, &after, err));
    request->is_better = is_improvement(after.value.upper, before.value.upper);
    return MSSP_OK;
}

mssp_status mssp_best_reply(const mssp_instance *instance, const mssp_strategy *profile,
                            uint32_t agent, const mssp_options *options, mssp_strategy **out,
                            mssp_error *err) {
    *out = NULL;

    if (mssp_strategy_table(profile) || agent >= profile->agents) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "a best reply needs an autonomous profile and one of its agents");
    }
    job_t job;
    mssp_status status = job_open(&job, SERVICE_REPLY, instance, profile, options, err);
    request_t request = {.profile = job.subject.strategy, .agent = agent};
    if (status == MSSP_OK && job_has_work(&job)) {
        status = find_reply(&job.problem, &request, err);
    }
    status = job_close(&job, status, err);
    if (status == MSSP_OK && request.is_better) {
        status = carry_strategy(request.replied, instance, out, err);
    } else if (status == MSSP_OK) {
        *out = mssp_strategy_retain(profile);
    }
    mssp_strategy_free(request.replied);
    return status;
}
