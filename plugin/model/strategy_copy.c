#include <string.h>

#include "model/strategy.h"

/* Adds the rule, with the only choice in each state that `from` lacks. */
static mssp_status copy_rule(pool_t *scratch, mssp_strategy *to, const mssp_model *from,
                             mssp_rule rule, uint32_t *index, mssp_error *err) {
    if (to->model->states > from->states && rule.choices) {
        uint32_t *choices = POOL_NEW(scratch, uint32_t, to->model->states);
        TRY(choices ? MSSP_OK : FAIL_MEMORY(err));
        rule.choices = memcpy(choices, rule.choices, from->states * sizeof *choices);
    } else if (to->model->states > from->states) {
        size_t own = weight_index(&rule, from->choices, 0, 0);
        size_t all = weight_index(&rule, to->model->choices, 0, 0);
        double *weights = POOL_NEW(scratch, double, all);
        TRY(weights ? MSSP_OK : FAIL_MEMORY(err));
        rule.weights = memcpy(weights, rule.weights, own * sizeof *weights);
        for (size_t at = own; at < all; at += rule.memory) {
            weights[at] = 1;
        }
    }
    return mssp_strategy_add_rule(to, &rule, index, err);
}

mssp_status strategy_copy_plans(mssp_strategy *to, const mssp_strategy *from, uint32_t except,
                                mssp_error *err) {
    SCRATCH_POOL(scratch);
    /* The new number + 1 of each plan and rule that has been copied. */
    uint32_t *plans = POOL_NEW(&scratch, uint32_t, from->plans.count);
    uint32_t *rules = POOL_NEW(&scratch, uint32_t, from->rules.count);
    TRY(plans && rules ? MSSP_OK : FAIL_MEMORY(err));
    for (uint32_t agent = 0, index = 0; agent < MIN(from->agents, to->agents); agent++) {
        uint32_t number = from->plan_of[agent];
        mssp_plan plan = from->plans.at[number];
        if (agent == except) {
            continue;
        }
        if (!rules[plan.rule]) {
            TRY(copy_rule(&scratch, to, from->model, from->rules.at[plan.rule], &index, err));
            rules[plan.rule] = index + 1;
        }
        if (!plans[number]) {
            plan.rule = rules[plan.rule] - 1;
            TRY(mssp_strategy_add_plan(to, &plan, &index, err));
            plans[number] = index + 1;
        }
        TRY(mssp_strategy_assign(to, agent, plans[number] - 1, err));
    }
    return MSSP_OK;
}

mssp_status strategy_add_first_choices(mssp_strategy *strategy, uint32_t *plan, mssp_error *err) {
    SCRATCH_POOL(scratch);
    mssp_rule rule = {.memory = 1,
                      .choices = POOL_NEW(&scratch, uint32_t, strategy->model->states)};
    mssp_plan first = {0};
    TRY(rule.choices ? mssp_strategy_add_rule(strategy, &rule, &first.rule, err)
                     : FAIL_MEMORY(err));
    return mssp_strategy_add_plan(strategy, &first, plan, err);
}
