#include "model/strategy.h"
#include "multiagent/given.h"
#include "multiagent/value/profile.h"
#include "solve/parts/part.h"

enum { SPARE_STEPS = 12 };

typedef struct {
    const mssp_strategy *profile;
    uint32_t agent;
    mssp_strategy *replied; /* owned, once there is one */
    bool is_better;
} request_t;

/* Copies only what the other agents use, so that a long series of replies does not pile up. The
 * maps hold the new number + 1 of each plan and rule that has been copied. */
static mssp_status copy_other_agents(const request_t *wanted, uint32_t *plans, uint32_t *rules,
                                     mssp_error *err) {
    const mssp_strategy *old = wanted->profile;
    for (uint32_t agent = 0; agent < old->agents; agent++) {
        uint32_t number = old->plan_of[agent], index = 0;
        mssp_plan plan = old->plans.at[number];
        if (agent == wanted->agent) {
            continue;
        }
        if (!rules[plan.rule]) {
            TRY(mssp_strategy_add_rule(wanted->replied, &old->rules.at[plan.rule], &index, err));
            rules[plan.rule] = index + 1;
        }
        if (!plans[number]) {
            plan.rule = rules[plan.rule] - 1;
            TRY(mssp_strategy_add_plan(wanted->replied, &plan, &index, err));
            plans[number] = index + 1;
        }
        TRY(mssp_strategy_assign(wanted->replied, agent, plans[number] - 1, err));
    }
    return MSSP_OK;
}

static mssp_status build_profile(replier_t *desk, request_t *wanted, mssp_error *err) {
    const mssp_strategy *old = wanted->profile;
    const team_t *team = team_of(desk->problem, desk->problem->group_of[wanted->agent]);
    uint32_t *plans = POOL_NEW(&desk->memory, uint32_t, old->plans.count);
    uint32_t *rules = POOL_NEW(&desk->memory, uint32_t, old->rules.count);
    if (desk->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(mssp_strategy_new(old->model, old->agents, &wanted->replied, err));
    TRY(copy_other_agents(wanted, plans, rules, err));
    mssp_plan plan = {0, desk->found.departures.count, desk->found.departures.at};
    uint32_t index = 0;
    TRY(add_mdp_rule(wanted->replied, &team->mdp, team->optimum.choice, &plan.rule, err));
    TRY(mssp_strategy_add_plan(wanted->replied, &plan, &index, err));
    return mssp_strategy_assign(wanted->replied, wanted->agent, index, err);
}

static mssp_status reply_at_desk(replier_t *desk, request_t *wanted, mssp_error *err) {
    lineup_t others = {0};
    TRY(given_lineup(desk, wanted->profile, wanted->agent, &others, err));
    lineup_weights(&others, desk->span, &desk->others);
    best_reply(desk, desk->problem->group_of[wanted->agent]);
    return build_profile(desk, wanted, err);
}

static mssp_status find_reply(problem_t *problem, void *context, mssp_error *err) {
    request_t *wanted = context;
    if (earliest_arrival(problem) == NONE) {
        return MSSP_OK;
    }
    evaluation_t before, after;
    TRY(evaluate_profile(problem, wanted->profile, &before, err));
    replier_t desk;
    window_t span = affordable_window(problem, (size_t)before.horizon + SPARE_STEPS);
    mssp_status status = replier_open(&desk, problem, span, err);
    if (status == MSSP_OK && problem->budget.stopped == RUNNING) {
        status = reply_at_desk(&desk, wanted, err);
    }
    pool_release(&desk.memory);
    if (status != MSSP_OK || !wanted->replied) {
        return status;
    }
    TRY(evaluate_profile(problem, wanted->replied, &after, err));
    wanted->is_better = after.value.upper < before.value.upper * (1 - 1e-13);
    return MSSP_OK;
}

mssp_status mssp_best_reply(const mssp_instance *instance, const mssp_strategy *profile,
                            uint32_t agent, const mssp_options *options, mssp_strategy **out,
                            mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(profile, instance, err));
    if (mssp_strategy_table(profile) || agent >= profile->agents) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "a best reply needs an autonomous profile and one of its agents");
    }
    request_t wanted = {.profile = profile, .agent = agent};
    mssp_status status = run_part(instance, options, find_reply, &wanted, err);
    if (status == MSSP_OK) {
        *out = mssp_strategy_retain(wanted.is_better ? wanted.replied : profile);
    }
    mssp_strategy_free(wanted.replied);
    return status;
}
