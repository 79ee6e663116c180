#include "model/strategy.h"

#include <stdlib.h>
#include <string.h>

#include "model/question.h"

mssp_status mssp_strategy_new(const mssp_model *model, uint32_t agents, mssp_strategy **out,
                              mssp_error *err) {
    *out = NULL;
    if (agents < 1 || agents > most_agents(model)) {
        return FAIL(err, MSSP_ERR_INPUT, "the number of agents must be from 1 to %d",
                    MSSP_MAX_AGENTS);
    }
    mssp_strategy *strategy = calloc(1, sizeof *strategy);
    uint32_t *plan_of = strategy ? POOL_NEW(&strategy->memory, uint32_t, agents) : NULL;
    if (!plan_of) {
        free(strategy);
        return FAIL_MEMORY(err);
    }
    atomic_init(&strategy->references, 1);
    strategy->model = mssp_model_retain(model);
    strategy->agents = agents;
    strategy->plan_of = plan_of;
    *out = strategy;
    return MSSP_OK;
}

mssp_strategy *mssp_strategy_retain(const mssp_strategy *strategy) {
    mssp_strategy *shared = (mssp_strategy *)strategy;
    atomic_fetch_add(&shared->references, 1);
    return shared;
}

void mssp_strategy_free(mssp_strategy *strategy) {
    if (strategy && atomic_fetch_sub(&strategy->references, 1) == 1) {
        mssp_model_free(strategy->model);
        pool_release(&strategy->memory);
        free(strategy);
    }
}

static mssp_status check_weights(const mssp_model *model, const mssp_rule *rule, uint32_t state,
                                 uint32_t now, mssp_error *err) {
    double sum = 0;
    for (uint32_t c = model->first_choice[state]; c < model->first_choice[state + 1]; c++) {
        for (uint32_t next = 0; next < rule->memory; next++) {
            double weight = rule->weights[weight_index(rule, c, now, next)];
            sum += weight >= 0 ? weight : INFINITY;
        }
    }
    return fabs(sum - 1) <= 1e-9
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT,
                      "a rule's weights in state %u, memory state %u, must be probabilities that "
                      "sum to 1",
                      state, now);
}

static mssp_status check_rule(const mssp_model *model, const mssp_rule *rule, mssp_error *err) {
    if (!rule->choices == !rule->weights) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a rule must have either choices or weights");
    }
    uint32_t most_memory = rule->choices ? 1 : MSSP_MAX_MEMORY_STATES;
    if (rule->memory < 1 || rule->memory > most_memory ||
        (uint64_t)model->edges * rule->memory * rule->memory >= NONE) {
        return FAIL(err, MSSP_ERR_INPUT, "this rule cannot have %u memory states", rule->memory);
    }
    for (uint32_t s = 0; s < model->states; s++) {
        for (uint32_t now = 0; now < rule->memory; now++) {
            TRY(rule->choices ? check_choice(model, s, rule->choices[s], err)
                              : check_weights(model, rule, s, now, err));
        }
    }
    return MSSP_OK;
}

mssp_status mssp_strategy_add_rule(mssp_strategy *strategy, const mssp_rule *rule, uint32_t *index,
                                   mssp_error *err) {
    const mssp_model *model = strategy->model;
    pool_t *owner = &strategy->memory;
    TRY(check_rule(model, rule, err));
    mssp_rule copy = {.memory = rule->memory};
    if (rule->choices) {
        copy.choices = pool_copy(owner, rule->choices, model->states, sizeof *rule->choices);
    } else {
        copy.weights = pool_copy(owner, rule->weights, weight_index(rule, model->choices, 0, 0),
                                 sizeof *rule->weights);
    }
    *index = (uint32_t)strategy->rules.count;
    return !owner->failed && VECTOR_PUSH(owner, strategy->rules, copy) ? MSSP_OK : FAIL_MEMORY(err);
}

static int compare_moments(const void *left, const void *right) {
    const mssp_departure *a = left, *b = right;
    uint64_t first = (uint64_t)a->step << 32 | a->state,
             second = (uint64_t)b->step << 32 | b->state;
    return (first > second) - (first < second);
}

static mssp_status sort_departures(const mssp_model *model, mssp_departure *departures,
                                   size_t count, mssp_error *err) {
    qsort(departures, count, sizeof *departures, compare_moments);
    for (size_t i = 0; i < count; i++) {
        TRY(check_choice(model, departures[i].state, departures[i].choice, err));
        if (i > 0 && compare_moments(&departures[i - 1], &departures[i]) == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "a plan departs twice at step %u in state %u",
                        departures[i].step, departures[i].state);
        }
    }
    return MSSP_OK;
}

mssp_status mssp_strategy_add_plan(mssp_strategy *strategy, const mssp_plan *plan, uint32_t *index,
                                   mssp_error *err) {
    if (plan->rule >= strategy->rules.count) {
        return FAIL(err, MSSP_ERR_INPUT, "a plan follows rule %u, which does not exist",
                    plan->rule);
    }
    if (plan->departure_count > 0 && !strategy->rules.at[plan->rule].choices) {
        return FAIL(err, MSSP_ERR_INPUT, "a plan with departures needs a deterministic rule");
    }
    mssp_departure *departures =
        pool_copy(&strategy->memory, plan->departures, plan->departure_count, sizeof *departures);
    if (!departures) {
        return FAIL_MEMORY(err);
    }
    TRY(sort_departures(strategy->model, departures, plan->departure_count, err));
    mssp_plan copy = {plan->rule, plan->departure_count, departures};
    *index = (uint32_t)strategy->plans.count;
    return VECTOR_PUSH(&strategy->memory, strategy->plans, copy) ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_strategy_assign(mssp_strategy *strategy, uint32_t agent, uint32_t plan,
                                 mssp_error *err) {
    if (strategy->table.teams) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "plans must be assigned before the table is set");
    }
    if (agent >= strategy->agents || plan >= strategy->plans.count) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "agent %u cannot follow plan %u: there are %u agents and %zu plans, counted "
                    "from 0",
                    agent, plan, strategy->agents, strategy->plans.count);
    }
    strategy->plan_of[agent] = plan;
    return MSSP_OK;
}

const mssp_model *mssp_strategy_model(const mssp_strategy *strategy) {
    return strategy->model;
}

uint32_t mssp_strategy_agents(const mssp_strategy *strategy) {
    return strategy->agents;
}

uint32_t mssp_strategy_rules(const mssp_strategy *strategy) {
    return (uint32_t)strategy->rules.count;
}

const mssp_rule *mssp_strategy_rule(const mssp_strategy *strategy, uint32_t index) {
    return &strategy->rules.at[index];
}

uint32_t mssp_strategy_plans(const mssp_strategy *strategy) {
    return (uint32_t)strategy->plans.count;
}

const mssp_plan *mssp_strategy_plan(const mssp_strategy *strategy, uint32_t index) {
    return &strategy->plans.at[index];
}

uint32_t mssp_strategy_plan_of(const mssp_strategy *strategy, uint32_t agent) {
    return strategy->plan_of[agent];
}

mssp_move mssp_strategy_move(const mssp_strategy *strategy, uint32_t agent, uint32_t step,
                             uint32_t state, uint32_t memory) {
    const mssp_plan *plan = &strategy->plans.at[strategy->plan_of[agent]];
    const mssp_rule *rule = &strategy->rules.at[plan->rule];
    if (rule->choices) {
        const mssp_departure *turn = bsearch(&(mssp_departure){step, state, 0}, plan->departures,
                                             plan->departure_count, sizeof *turn, compare_moments);
        return (mssp_move){turn ? turn->choice : rule->choices[state], 0, 1};
    }
    mssp_move best = {0};
    const uint32_t *first = &strategy->model->first_choice[state];
    for (uint32_t c = first[0]; c < first[1]; c++) {
        for (uint32_t next = 0; next < rule->memory; next++) {
            double weight = rule->weights[weight_index(rule, c, memory, next)];
            best = weight > best.probability ? (mssp_move){c - first[0], next, weight} : best;
        }
    }
    return best;
}

mssp_status strategy_check_fit(const mssp_strategy *strategy, const mssp_instance *instance,
                               mssp_error *err) {
    if (strcmp(strategy->model->hash, mssp_instance_model(instance)->hash) != 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the strategy was made for another model");
    }
    if (strategy->agents != mssp_instance_agents(instance)) {
        return FAIL(err, MSSP_ERR_INPUT, "the strategy is for %u agent%s, not %u", strategy->agents,
                    strategy->agents == 1 ? "" : "s", mssp_instance_agents(instance));
    }
    if (strategy->plans.count == 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the strategy has no plan");
    }
    for (uint32_t i = 1; strategy->table.rows > 0 && i < strategy->agents; i++) {
        uint32_t a = strategy->by_team[i - 1], b = strategy->by_team[i];
        if (strategy->table.teams[a] == strategy->table.teams[b] &&
            mssp_instance_team(instance, a) != mssp_instance_team(instance, b)) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "the strategy treats agents as interchangeable whose targets differ");
        }
    }
    if (strategy->times && strategy->table.rows > 0 &&
        mssp_instance_question(instance)->kind != MSSP_QUESTION_CAP) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the strategy's table was made for a cap, and can only be followed under one");
    }
    return strategy_check_clock(strategy, instance, err);
}
