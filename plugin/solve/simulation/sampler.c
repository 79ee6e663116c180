#include "solve/simulation/sampler.h"

mssp_move planned_move(const sampler_t *sampler, uint32_t agent, uint64_t tick, uint32_t state) {
    return tick < NONE ? mssp_strategy_move(sampler->strategy, agent, (uint32_t)tick, state, 0)
                       : (mssp_move){rule_of_agent(sampler->strategy, agent)->choices[state], 0, 1};
}

mssp_move draw_move(sampler_t *sampler, uint32_t agent, uint64_t tick) {
    const mssp_strategy *strategy = sampler->strategy;
    const mssp_rule *rule = rule_of_agent(strategy, agent);
    uint32_t state = sampler->states[agent], memory = sampler->memories[agent];
    if (rule->choices) {
        return planned_move(sampler, agent, tick, state);
    }
    const uint32_t *first = &strategy->model->first_choice[state];
    double rest = random_unit(&sampler->random);
    mssp_move drawn = {0};
    for (uint32_t c = first[0]; c < first[1] && rest >= 0; c++) {
        for (uint32_t next = 0; next < rule->memory && rest >= 0; next++) {
            double weight = rule->weights[weight_index(rule, c, memory, next)];
            drawn = weight > 0 ? (mssp_move){c - first[0], next, weight} : drawn;
            rest -= weight;
        }
    }
    return drawn;
}

void enter_state(sampler_t *sampler, uint32_t agent, uint32_t state) {
    bool is_kept =
        sampler->ending.arrived != NONE && mssp_instance_is_target(sampler->instance, agent, state);
    sampler->states[agent] = is_kept ? sampler->ending.arrived : state;
}

bool has_arrived(const sampler_t *sampler, uint32_t agent) {
    return sampler->states[agent] == sampler->ending.arrived ||
           mssp_instance_is_target(sampler->instance, agent, sampler->states[agent]);
}

bool run_is_over(const sampler_t *sampler) {
    uint32_t arrivals = 0;
    for (uint32_t agent = 0;
         agent < sampler->strategy->agents && arrivals < sampler->ending.arrivals; agent++) {
        arrivals += !has_arrived(sampler, agent) ? 0
                    : is_timer(sampler, agent)   ? sampler->ending.arrivals
                                                 : 1;
    }
    return arrivals >= sampler->ending.arrivals;
}

uint32_t draw_branch(sampler_t *sampler, uint32_t state, uint32_t choice) {
    const mssp_model *model = mssp_instance_model(sampler->instance);
    const uint32_t *first = &model->branches.first[model->first_choice[state] + choice];
    const double *weight = model->branches.weight;
    double total = 0;
    for (uint32_t b = first[0]; b < first[1]; b++) {
        total += weight[b];
    }
    double rest = first[1] - first[0] > 1 ? random_unit(&sampler->random) * total : 0;
    uint32_t drawn = first[0];
    for (; drawn + 1 < first[1] && rest >= weight[drawn]; drawn++) {
        rest -= weight[drawn];
    }
    return drawn;
}
