#include "evaluate/induced.h"

#include <string.h>

#include "support/names.h"

static const mssp_plan *plan_of(const mssp_strategy *strategy, uint32_t agent) {
    return mssp_strategy_plan(strategy, mssp_strategy_plan_of(strategy, agent));
}

static const mssp_rule *rule_in_slot(const induced_chain *process, uint32_t slot) {
    const mssp_strategy *strategy = process->strategy;
    return mssp_strategy_rule(strategy, plan_of(strategy, process->seats.agent[slot])->rule);
}

static bool has_rows(const mssp_strategy *strategy) {
    return mssp_strategy_table(strategy) && mssp_strategy_table(strategy)->rows > 0;
}

static const uint32_t *classify_agents(pool *owner, const problem *task,
                                       const mssp_strategy *strategy) {
    if (has_rows(strategy)) {
        return mssp_strategy_table(strategy)->teams;
    }
    uint32_t *classes = POOL_NEW(owner, uint32_t, task->agents);
    name_table known = {0};
    for (uint32_t agent = 0; agent < task->agents && !owner->failed; agent++) {
        uint32_t key[] = {mssp_instance_team(task->instance, agent),
                          mssp_strategy_plan_of(strategy, agent)};
        classes[agent] = names_add(owner, &known, (const char *)key, sizeof key);
    }
    return classes;
}

static mssp_status prepare_slot(induced_chain *process, const odds *plain, uint32_t slot,
                                mssp_error *err) {
    const mssp_plan *plan = plan_of(process->strategy, process->seats.agent[slot]);
    const mssp_rule *rule = rule_in_slot(process, slot);
    process->here[slot] = process->seats.start[slot] * rule->memory;
    if (slot > 0 && process->seats.team[slot] == process->seats.team[slot - 1]) {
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
    odds *mixed = POOL_NEW(&process->owner.memory, odds, 1);
    process->by_slot[slot] = mixed;
    return mixed ? odds_under_rule(&process->owner, plain, mssp_strategy_model(process->strategy),
                                   rule, mixed, err)
                 : FAIL_MEMORY(err);
}

mssp_status induced_open(induced_chain *process, const problem *task, const odds *teams,
                         const mssp_strategy *strategy, const uint32_t *classes, mssp_error *err) {
    *process = (induced_chain){.strategy = strategy};
    pool *owner = &process->owner.memory;
    uint32_t slots = task->agents;
    process->seats =
        seating_new(owner, task, classes ? classes : classify_agents(owner, task, strategy));
    process->by_slot = POOL_NEW(owner, const odds *, slots);
    process->walk = outcomes_new(owner, slots, process->seats.team);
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
                         &teams[mssp_instance_team(task->instance, process->seats.agent[slot])],
                         slot, err));
        limit = more(more(limit, process->by_slot[slot]->field->states), process->last_tick + 1);
    }
    process->nodes = configs_new(slots + 1, (uint32_t)limit, 0);
    return configs_add(&process->nodes, process->here) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void induced_close(induced_chain *process) {
    configs_free(&process->nodes);
    numbers_release(&process->owner);
}

static uint32_t choice_in_slot(const induced_chain *process, uint32_t slot, bool on_table) {
    uint32_t state = process->here[slot], agent = process->seats.agent[slot];
    if (!rule_in_slot(process, slot)->choices) {
        return state;
    }
    const arena *field = process->seats.field[slot];
    uint32_t step = process->here[process->seats.slots];
    return field->first_choice[state] +
           (on_table ? process->choices[agent]
                     : mssp_strategy_move(process->strategy, agent, step, field->original[state], 0)
                           .choice);
}

mssp_status induced_visit(induced_chain *process, uint32_t node, mssp_error *err) {
    const seating *seats = &process->seats;
    bool on_table = false;
    configs_states(&process->nodes, node, process->here);
    uint32_t tick = process->here[seats->slots];
    if (has_rows(process->strategy) && tick == 0) {
        for (uint32_t slot = 0; slot < seats->slots; slot++) {
            process->by_agent[seats->agent[slot]] =
                seats->field[slot]->original[process->here[slot]];
        }
        TRY(mssp_strategy_lookup(process->strategy, process->by_agent, process->choices, &on_table,
                                 err));
    }
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        process->walk.moves[slot] =
            arena_move(process->by_slot[slot]->field, choice_in_slot(process, slot, on_table));
    }
    process->next[seats->slots] =
        has_rows(process->strategy) ? !on_table : tick + (tick < process->last_tick);
    return MSSP_OK;
}

uint32_t induced_successor(induced_chain *process) {
    memcpy(process->next, process->walk.states, process->seats.slots * sizeof *process->next);
    return configs_add(&process->nodes, process->next);
}
