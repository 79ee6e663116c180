#include "multiagent/product/induced.h"

#include "support/names.h"

static const mssp_plan *plan_of(const mssp_strategy *strategy, uint32_t agent) {
    return mssp_strategy_plan(strategy, mssp_strategy_plan_of(strategy, agent));
}

static bool has_rows(const mssp_strategy *strategy) {
    return mssp_strategy_table(strategy) && mssp_strategy_table(strategy)->rows > 0;
}

/* Gives the same number to agents that share targets and a plan. */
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

/* Makes the slot move in its rule's chain if the rule is randomised, and lets the clock run until
 * its plan's last departure. */
static mssp_status apply_plan(induced_chain_t *chain, slots_t *slots, uint32_t slot,
                              mssp_error *err) {
    const mssp_plan *plan = plan_of(chain->strategy, slots->agent[slot]);
    const mssp_rule *rule = mssp_strategy_rule(chain->strategy, plan->rule);
    if (plan->departure_count > 0) {
        size_t end = (size_t)plan->departures[plan->departure_count - 1].step + 1;
        chain->last_clock = (uint32_t)fewer(more(chain->last_clock, end), NONE - 1);
    }
    if (slot > 0 && slots->team[slot] == slots->team[slot - 1]) {
        chain->exact[slot] = chain->exact[slot - 1];
    } else if (!rule->choices) {
        exact_mdp_t *rule_chain = POOL_NEW(&chain->numbers.memory, exact_mdp_t, 1);
        if (!rule_chain) {
            return FAIL_MEMORY(err);
        }
        TRY(exact_mdp_under_rule(&chain->numbers, chain->plain[slot],
                                 mssp_strategy_model(chain->strategy), rule, rule_chain, err));
        chain->exact[slot] = rule_chain;
    }
    slots->mdp[slot] = chain->exact[slot]->mdp;
    slots->start[slot] *= rule->memory;
    slots->state_limit = (uint32_t)more(slots->state_limit, slots->mdp[slot]->states);
    return MSSP_OK;
}

mssp_status induced_open(induced_chain_t *chain, const problem_t *problem, const exact_mdp_t *teams,
                         const mssp_strategy *strategy, const uint32_t *classes, mssp_error *err) {
    *chain = (induced_chain_t){.strategy = strategy};
    pool_t *memory = &chain->explorer.memory;
    slots_t slots =
        slots_new(memory, problem, classes ? classes : classify_agents(memory, problem, strategy));
    chain->plain = exact_mdps_of_slots(memory, problem, &slots, teams);
    chain->exact = exact_mdps_of_slots(memory, problem, &slots, teams);
    if (memory->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < slots.count; slot++) {
        TRY(apply_plan(chain, &slots, slot, err));
    }
    TRY(explorer_open(&chain->explorer, slots, (uint32_t)more(chain->last_clock + 1, 2), 0, err));
    return explorer_add_start(&chain->explorer) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void induced_close(induced_chain_t *chain) {
    explorer_free(&chain->explorer);
    number_pool_release(&chain->numbers);
}

uint32_t induced_memory(const induced_chain_t *chain, uint32_t slot) {
    return chain->exact[slot]->mdp->states / chain->plain[slot]->mdp->states;
}

static uint32_t choice_of_plan(const induced_chain_t *chain, uint32_t slot) {
    const explorer_t *explorer = &chain->explorer;
    const slots_t *slots = &explorer->slots;
    uint32_t state = explorer->states[slot];
    if (chain->exact[slot] != chain->plain[slot]) {
        return state; /* a rule's chain has one choice for each state */
    }
    return slot_first_choice(slots, slot, state) +
           mssp_strategy_move(chain->strategy, slots->agent[slot], explorer_clock(explorer),
                              slots->mdp[slot]->model_state[state], 0)
               .choice;
}

mssp_status induced_visit(induced_chain_t *chain, uint32_t number, mssp_error *err) {
    explorer_t *explorer = &chain->explorer;
    explorer_visit(explorer, number);
    uint32_t clock = explorer_clock(explorer);
    bool has_table = has_rows(chain->strategy), on_table = false;
    if (has_table && clock == 0) {
        TRY(explorer_look_up_row(explorer, chain->strategy, &on_table, err));
    }
    for (uint32_t slot = 0; !on_table && slot < explorer->slots.count; slot++) {
        explorer->choices[slot] = choice_of_plan(chain, slot);
    }
    explorer_set_next_clock(explorer, has_table ? !on_table : clock + (clock < chain->last_clock));
    return MSSP_OK;
}
