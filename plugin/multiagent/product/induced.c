#include "multiagent/product/induced.h"

#include "agent/rule.h"
#include "multiagent/product/following.h"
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
        chain->last_clock = (uint32_t)MIN(MAX(chain->last_clock, end), NONE - 1);
    }
    slots->start[slot] *= rule->memory;
    if (slot > 0 && slots->team[slot] == slots->team[slot - 1]) {
        chain->exact[slot] = chain->exact[slot - 1];
        slots->mdp[slot] = slots->mdp[slot - 1];
        return MSSP_OK;
    }
    if (!rule->choices) {
        exact_mdp_t *rule_chain = POOL_NEW(&chain->numbers.memory, exact_mdp_t, 1);
        if (!rule_chain) {
            return FAIL_MEMORY(err);
        }
        TRY(exact_mdp_under_rule(&chain->numbers, chain->plain[slot],
                                 mssp_strategy_model(chain->strategy), rule, rule_chain, err));
        chain->exact[slot] = rule_chain;
    }
    slots->mdp[slot] = mdp_with_caught_state(&chain->numbers.memory, chain->exact[slot]->mdp);
    if (chain->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    slots->state_limit = (uint32_t)MAX(slots->state_limit, slots->mdp[slot]->states);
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
    chain->search = circling_search_new(memory, slots.state_limit);
    TRY(explorer_open(&chain->explorer, slots, (uint32_t)MAX(chain->last_clock + 1, 2), 0, err));
    return explorer_add_start(&chain->explorer) == NONE ? FAIL_MEMORY(err) : MSSP_OK;
}

void induced_close(induced_chain_t *chain) {
    explorer_free(&chain->explorer);
    number_pool_release(&chain->numbers);
}

uint32_t induced_memory(const induced_chain_t *chain, uint32_t slot) {
    const mssp_plan *plan = plan_of(chain->strategy, chain->explorer.slots.agent[slot]);
    return mssp_strategy_rule(chain->strategy, plan->rule)->memory;
}

typedef struct {
    const induced_chain_t *chain;
    uint32_t slot;
} follower_t;

static uint32_t choice_of_plan(void *context, uint32_t state, double mass) {
    (void)mass;
    const follower_t *follower = context;
    const induced_chain_t *chain = follower->chain;
    const slots_t *slots = &chain->explorer.slots;
    const mdp_t *mdp = slots->mdp[follower->slot];
    if (induced_is_randomised(chain, follower->slot)) {
        return state; /* a rule's chain has one choice for each state */
    }
    mssp_move move =
        mssp_strategy_move(chain->strategy, slots->agent[follower->slot],
                           explorer_clock(&chain->explorer), mdp->model_state[state], 0);
    return mdp_choice_at(mdp, state, move.choice);
}

static void follow_plans(induced_chain_t *chain) {
    for (uint32_t slot = 0; slot < chain->explorer.slots.count; slot++) {
        policy_t policy = {.choose = choice_of_plan, .context = &(follower_t){chain, slot}};
        follow_own_policy(&chain->explorer, slot, &policy, &chain->search);
    }
    explorer_join_choices(&chain->explorer);
}

mssp_status induced_visit(induced_chain_t *chain, uint32_t number, mssp_error *err) {
    explorer_t *explorer = &chain->explorer;
    explorer_visit(explorer, number);
    uint32_t clock = explorer_clock(explorer);
    bool has_table = has_rows(chain->strategy), on_table = false;
    if (has_table && clock == 0) {
        TRY(explorer_look_up_row(explorer, chain->strategy, &on_table, err));
    }
    if (!on_table) {
        follow_plans(chain);
    }
    size_t next_tick = MIN((size_t)clock + explorer_step_cost(explorer), chain->last_clock);
    explorer_set_next_clock(explorer, has_table ? !on_table : (uint32_t)next_tick);
    return MSSP_OK;
}
