#include "solvers/simplify/edit.h"

#include <string.h>

edit_t edit_begin(const mssp_strategy *original) {
    edit_t edit = {.original = original};
    edit.plans = POOL_NEW(&edit.memory, edited_plan_t, original->plans.count);
    for (uint32_t i = 0; edit.plans && i < original->plans.count; i++) {
        edit.plans[i] = (edited_plan_t){original->plans.at[i], NULL, i};
    }
    return edit;
}

/* Of a rule with memory, in its first memory state. */
static uint32_t likeliest_choice(const mssp_model *model, const mssp_rule *rule, uint32_t state) {
    uint32_t first = model->first_choice[state], best = first;
    double best_chance = 0;
    for (uint32_t c = first; c < model->first_choice[state + 1]; c++) {
        double chance = 0;
        for (uint32_t next = 0; next < rule->memory; next++) {
            chance += rule->weights[weight_index(rule, c, 0, next)];
        }
        best = chance > best_chance ? c : best;
        best_chance = MAX(best_chance, chance);
    }
    return best - first;
}

uint32_t *edit_rule(edit_t *edit, uint32_t plan) {
    edited_plan_t *edited = &edit->plans[plan];
    const mssp_model *model = edit->original->model;
    const mssp_rule *rule = &edit->original->rules.at[edited->plan.rule];
    if (!edited->own_rule) {
        edited->own_rule = POOL_NEW(&edit->memory, uint32_t, model->states);
        for (uint32_t s = 0; edited->own_rule && s < model->states; s++) {
            edited->own_rule[s] =
                rule->choices ? rule->choices[s] : likeliest_choice(model, rule, s);
        }
    }
    return edited->own_rule;
}

/* Plans that share a rule share the work of valuing it. */
static mssp_status find_or_add_rule(mssp_strategy *to, const mssp_rule *rule, uint32_t *index,
                                    mssp_error *err) {
    size_t bytes = to->model->states * sizeof *rule->choices;
    for (*index = 0; rule->choices && *index < to->rules.count; ++*index) {
        const uint32_t *known = to->rules.at[*index].choices;
        if (known && memcmp(known, rule->choices, bytes) == 0) {
            return MSSP_OK;
        }
    }
    return mssp_strategy_add_rule(to, rule, index, err);
}

static mssp_status find_or_add_plan(const edit_t *edit, const edited_plan_t *edited,
                                    mssp_strategy *to, uint32_t *index, mssp_error *err) {
    mssp_plan plan = edited->plan;
    mssp_rule own = {.memory = 1, .choices = edited->own_rule};
    TRY(find_or_add_rule(to, own.choices ? &own : &edit->original->rules.at[plan.rule], &plan.rule,
                         err));
    for (*index = 0; plan.departure_count == 0 && *index < to->plans.count; ++*index) {
        const mssp_plan *known = &to->plans.at[*index];
        if (known->rule == plan.rule && known->departure_count == 0) {
            return MSSP_OK;
        }
    }
    return mssp_strategy_add_plan(to, &plan, index, err);
}

static mssp_status assign_plans(edit_t *edit, mssp_strategy *to, mssp_error *err) {
    const mssp_strategy *original = edit->original;
    uint32_t *copy = POOL_NEW(&edit->memory, uint32_t, original->plans.count); /* its number + 1 */
    TRY(edit->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    for (uint32_t agent = 0, index = 0; agent < original->agents; agent++) {
        uint32_t plan = original->plan_of[agent];
        while (edit->plans[plan].replacement != plan) {
            plan = edit->plans[plan].replacement;
        }
        if (copy[plan] == 0) {
            TRY(find_or_add_plan(edit, &edit->plans[plan], to, &index, err));
            copy[plan] = index + 1;
        }
        TRY(mssp_strategy_assign(to, agent, copy[plan] - 1, err));
    }
    return MSSP_OK;
}

mssp_status edit_finish(edit_t *edit, mssp_strategy **out, mssp_error *err) {
    RELEASE_ON_RETURN(edit->memory);
    TRY(mssp_strategy_new(edit->original->model, edit->original->agents, out, err));
    return strategy_drop_unless(assign_plans(edit, *out, err), out);
}
