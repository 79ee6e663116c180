#include "transform/chain.h"

#include "multiagent/export/export.h"

static mssp_status copy_agent(const subject_t *from, uint32_t agent, subject_t *to,
                              mssp_error *err) {
    const mssp_strategy *profile = from->strategy;
    const mssp_question *asked = mssp_instance_question(from->instance);
    mssp_question plain = {.avoided = asked->avoided, .avoided_count = asked->avoided_count};
    mssp_agents one = instance_agent(from->instance, agent);
    mssp_plan plan = profile->plans.at[profile->plan_of[agent]];
    uint32_t index = 0;
    TRY(instance_build(profile->model, &one, 1, &plain, instance_grid(from->instance),
                       &to->instance, err));
    TRY(mssp_strategy_new(profile->model, 1, &to->strategy, err));
    TRY(mssp_strategy_add_rule(to->strategy, &profile->rules.at[plan.rule], &plan.rule, err));
    TRY(mssp_strategy_add_plan(to->strategy, &plan, &index, err));
    return strategy_adopt_clock(to->strategy, to->instance, err);
}

mssp_status single_out(subject_t *subject, uint32_t agent, mssp_error *err) {
    subject_t lone = {0};
    mssp_status status = copy_agent(subject, agent, &lone, err);
    return subject_replace(subject, lone, status);
}

/* The chain's one reward, if it has any, is its durations in whole ticks. */
static mssp_status place_agent(const mssp_model *chain, const mssp_instance *like, subject_t *out,
                               mssp_error *err) {
    mssp_agents agent = {1, chain->states > 1, &(uint32_t){0}, 1};
    grid_t grid = instance_grid(like);
    uint32_t plan = 0;
    grid.reward = 0;
    TRY(instance_build(chain, &agent, 1, mssp_instance_question(like), grid, &out->instance, err));
    TRY(mssp_strategy_new(chain, 1, &out->strategy, err));
    return strategy_add_first_choices(out->strategy, &plan, err);
}

mssp_status put_on_chain(subject_t *subject, const mssp_options *options, budget_t *budget,
                         mssp_error *err) {
    CLOSED_BY(problem_free) problem_t problem = {0};
    CLOSED_BY(model_let_go) mssp_model *chain = NULL;
    subject_t lone = {0};
    TRY(problem_build_in_stages(&problem, subject->instance, options, budget, err));
    TRY(export_model(&problem, (export_t){subject->strategy, .flags = MSSP_PRODUCT_SYMMETRIC},
                     &chain, err));
    mssp_status status = place_agent(chain, subject->instance, &lone, err);
    return subject_replace(subject, lone, status);
}
