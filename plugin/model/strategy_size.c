/* How much of a strategy there is to write down. */
#include "model/question.h"
#include "model/strategy.h"

/* Plans are mostly in the order of their agents, so the search goes on from the last one found. */
static bool find_follower(const mssp_strategy *strategy, uint32_t agents, uint32_t plan,
                          uint32_t *agent) {
    for (uint32_t tried = 0; tried < agents; tried++) {
        if (strategy->plan_of[*agent] == plan) {
            return true;
        }
        *agent = *agent + 1 < agents ? *agent + 1 : 0;
    }
    return false;
}

strategy_size_t strategy_size(const mssp_strategy *strategy) {
    strategy_size_t size = {.rows = strategy->table.rows};
    uint32_t agents = strategy->agents - timer_count(strategy->model);
    for (uint32_t number = 0, agent = 0; number < strategy->plans.count; number++) {
        const mssp_plan *plan = &strategy->plans.at[number];
        if (find_follower(strategy, agents, number, &agent)) {
            size.plans++;
            size.randomised_plans += strategy->rules.at[plan->rule].weights != NULL;
            size.departures += plan->departure_count;
        }
    }
    return size;
}
