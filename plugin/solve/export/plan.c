/* One agent of a profile on its own, as a model. */
#include <mssp/product.h>
#include <mssp/question.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "solve/export/chain.h"

/* The agent with its instance's ticks and avoided states, but with no deadline or cap. */
static mssp_status lone_instance(const mssp_instance *instance, uint32_t agent, mssp_instance **out,
                                 mssp_error *err) {
    const mssp_state_set *targets =
        mssp_instance_targets(instance, mssp_instance_team(instance, agent));
    const mssp_question *asked = mssp_instance_question(instance);
    const durations_t *durations = instance_durations(instance);
    mssp_agents one = {1, mssp_instance_start(instance, agent), targets->states, targets->count};
    mssp_question plain = {MSSP_QUESTION_TIME, NULL, asked->avoided, asked->avoided_count};
    mssp_instance *placed = NULL, *timed = NULL;
    TRY(mssp_instance_new(mssp_instance_model(instance), &one, 1, &placed, err));
    mssp_status status = durations ? mssp_instance_with_reward(placed, durations->reward,
                                                               durations->tick, &timed, err)
                                   : MSSP_OK;
    if (status == MSSP_OK) {
        status = mssp_instance_with_question(timed ? timed : placed, &plain, out, err);
    }
    mssp_instance_free(timed);
    mssp_instance_free(placed);
    return status;
}

static mssp_status lone_strategy(const mssp_strategy *profile, uint32_t agent,
                                 const mssp_instance *lone, mssp_strategy **out, mssp_error *err) {
    mssp_plan plan = profile->plans.at[profile->plan_of[agent]];
    uint32_t index = 0;
    TRY(mssp_strategy_new(profile->model, 1, out, err));
    TRY(mssp_strategy_add_rule(*out, &profile->rules.at[plan.rule], &plan.rule, err));
    TRY(mssp_strategy_add_plan(*out, &plan, &index, err));
    return strategy_adopt_clock(*out, lone, err);
}

mssp_status mssp_plan_model(const mssp_instance *instance, const mssp_strategy *profile,
                            uint32_t agent, uint32_t horizon, const mssp_options *options,
                            mssp_model **out, mssp_error *err) {
    *out = NULL;
    TRY(strategy_check_fit(profile, instance, err));
    if (profile->table.rows > 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "coordinated agents depend on each other, and have no chains of their own");
    }
    if (agent >= profile->agents) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "there is no agent %u, counted from 0", agent);
    }
    mssp_instance *lone = NULL;
    mssp_strategy *plan = NULL;
    mssp_status status = lone_instance(instance, agent, &lone, err);
    if (status == MSSP_OK) {
        status = lone_strategy(profile, agent, lone, &plan, err);
    }
    if (status == MSSP_OK) {
        writer_t writer = {.instance = lone,
                           .strategy = plan,
                           .write_states = write_chain,
                           .keeps_arrival_times = mssp_instance_clock(lone) != NULL,
                           .horizon = horizon};
        status = write_model(&writer, options, out, err);
    }
    mssp_strategy_free(plan);
    mssp_instance_free(lone);
    return status;
}
