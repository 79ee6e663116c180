#include "multiagent/product/induced.h"

#include <string.h>

#include "support/names.h"

static const mssp_plan *plan_of(const mssp_strategy *strategy, uint32_t agent) {
    return mssp_strategy_plan(strategy, mssp_strategy_plan_of(strategy, agent));
}

static const mssp_rule *rule_in_slot(const induced_chain_t *process, uint32_t slot) {
    const mssp_strategy *strategy = process->strategy;
    return mssp_strategy_rule(strategy, plan_of(strategy, process->slots.agent[slot])->rule);
}

static bool has_rows(const mssp_strategy *strategy) {
    return mssp_strategy_table(strategy) && mssp_strategy_table(strategy)->rows > 0;
}

static const uint32_t *classify_agents(pool_t *owner, const problem_t *problem,
                                       const mssp_strategy *strategy) {
    if (has_rows(strategy)) {
        return mssp_strategy_table(strategy)->teams;
    }
    uint32_t *classes = POOL_NEW(owner, uint32_t, problem->agents);
    name_table_t known = {0};
    for (uint32_t agent = 0; agent < problem->agents && !owner->failed; agent++) {
        uint32_t key[] = {mssp_instance_team(problem->instance, agent),
                          mssp_strategy_plan_of(strategy, agent)};
        classes[agent] = names_add(owner, &known, (const char *)key, sizeof key);
    }
    return classes;
}

static mssp_status prepare_slot(induced_chain_t *process, const exact_mdp_t *plain, uint32_t slot,
                                mssp_error *err) {
    const mssp_plan *plan = plan_of(process->strategy, process->slots.agent[slot]);
    const mssp_rule *rule = rule_in_slot(process, slot);
    process->here[slot] = process->slots.start[slot] * rule->memory;
    if (slot > 0 && process->slots.team[slot] == process->slots.team[slot - 1]) {
        process->by_slot[slot] = process->by_slot[slot - 1];
        return MSSP_OK;
    }
    if (plan->departure_count > 0) {
        size_t ticks = (size_t)plan->departures[plan->departure_count - 1].step + 1;
        process->last_tick = (uint32_t)fewer(more(process->last_tick, ticks), NONE - 1);
    }
    process->by_slot[slot] = plain;
    if (rule->choices) {
        return MSSP_OK;
    }
    exact_mdp_t *mixed = POOL_NEW(&process->owner.memory, exact_mdp_t, 1);
    process->by_slot[slot] = mixed;
    return mixed ? exact_mdp_under_rule(&process->owner, plain,
                                        mssp_strategy_model(process->strategy), rule, mixed, err)
                 : FAIL_MEMORY(err);
}

mssp_status induced_open(induced_chain_t *process, const problem_t *problem,
                         const exact_mdp_t *teams, const mssp_strategy *strategy,
                         const uint32_t *classes, mssp_error *err) {
    *process = (induced_chain_t){.strategy = strategy};
    pool_t *owner = &process->owner.memory;
    uint32_t slots = problem->agents;
    process->slots =
        slots_new(owner, problem, classes ? classes : classify_agents(owner, problem, strategy));
    process->by_slot = POOL_NEW(owner, const exact_mdp_t *, slots);
    process->outcomes = outcomes_new(owner, slots, process->slots.team);
    process->here = POOL_NEW(owner, uint32_t, slots + 1);
    process->next = POOL_NEW(owner, uint32_t, slots + 1);
    process->by_agent = POOL_NEW(owner, uint32_t, slots);
    process->choices = POOL_NEW(owner, uint32_t, slots);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    size_t limit = 2;
    for (uint32_t slot = 0; slot < slots; slot++) {
        TRY(prepare_slot(process,
                         &teams[mssp_instance_team(problem->instance, process->slots.agent[slot])],
                         slot, err));
        limit = more(more(limit, process->by_slot[slot]->mdp->states), process->last_tick + 1);
    }
    process->nodes = configurations_new(slots + 1, (uint32_t)limit, 0);
    return configurations_add(&process->nodes, process->here) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void induced_close(induced_chain_t *process) {
    configurations_free(&process->nodes);
    number_pool_release(&process->owner);
}

static uint32_t choice_in_slot(const induced_chain_t *process, uint32_t slot, bool on_table) {
    uint32_t state = process->here[slot], agent = process->slots.agent[slot];
    if (!rule_in_slot(process, slot)->choices) {
        return state;
    }
    const mdp_t *mdp = process->slots.mdp[slot];
    uint32_t step = process->here[process->slots.count];
    return mdp->first_choice[state] + (on_table ? process->choices[agent]
                                                : mssp_strategy_move(process->strategy, agent, step,
                                                                     mdp->model_state[state], 0)
                                                      .choice);
}

mssp_status induced_visit(induced_chain_t *process, uint32_t node, mssp_error *err) {
    const slots_t *slots = &process->slots;
    bool on_table = false;
    configurations_states(&process->nodes, node, process->here);
    uint32_t tick = process->here[slots->count];
    if (has_rows(process->strategy) && tick == 0) {
        for (uint32_t slot = 0; slot < slots->count; slot++) {
            process->by_agent[slots->agent[slot]] =
                slots->mdp[slot]->model_state[process->here[slot]];
        }
        TRY(mssp_strategy_lookup(process->strategy, process->by_agent, process->choices, &on_table,
                                 err));
    }
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        process->outcomes.moves[slot] =
            mdp_move(process->by_slot[slot]->mdp, choice_in_slot(process, slot, on_table));
    }
    process->next[slots->count] =
        has_rows(process->strategy) ? !on_table : tick + (tick < process->last_tick);
    return MSSP_OK;
}

uint32_t induced_successor(induced_chain_t *process) {
    memcpy(process->next, process->outcomes.states, process->slots.count * sizeof *process->next);
    return configurations_add(&process->nodes, process->next);
}
