/* A deterministic plan becomes logits as the paper's baselines do. AutoHit has no clock, so each
 * state gets the choice that the plan makes when it can first be there. */
#include "solvers/autohit/warm.h"

#include "model/strategy.h"
#include "solvers/autohit/translate.h"

static const double FAINT_NOISE = 0.01;

static void find_first_steps(const mdp_t *mdp, const mssp_strategy *profile, uint32_t agent,
                             uint32_t start, uint32_t *step, uint32_t *queue) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        step[s] = NONE;
    }
    step[start] = 0;
    queue[0] = start;
    for (size_t done = 0, count = 1; done < count; done++) {
        uint32_t s = queue[done];
        uint32_t c = mdp->first_choice[s] +
                     mssp_strategy_move(profile, agent, step[s], mdp->model_state[s], 0).choice;
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (step[mdp->successor[e]] == NONE) {
                step[mdp->successor[e]] = step[s] + 1;
                queue[count++] = mdp->successor[e];
            }
        }
    }
}

static void draw_state(fleet_t *agents, const mssp_strategy *profile, uint32_t agent, uint32_t node,
                       uint32_t step, random_source_t *random) {
    const mssp_rule *rule = &profile->rules.at[profile->plans.at[profile->plan_of[agent]].rule];
    const uint32_t *first = &fleet_arena(agents, agent)->first_choice[node];
    uint32_t memory = agents->memory_states;
    uint32_t state =
        team_of(agents->problem, agents->problem->group_of[agent])->mdp.model_state[node / memory];
    double noise = rule->weights && rule->memory == memory ? FAINT_NOISE : 1;
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        size_t choice = (size_t)profile->model->first_choice[state] + i / memory;
        double weight =
            rule->weights
                ? rule->weights[weight_index(rule, choice, node % rule->memory, i % rule->memory)]
                : mssp_strategy_move(profile, agent, step, state, 0).choice == i / memory;
        double mean = weight > 0 ? most(FAVOURED_MEAN + log(weight), 0) : 0;
        fleet_set_logit(agents, agent, first[0] + i, mean + noise * random_normal(random));
    }
}

mssp_status draw_logits_near(fleet_t *agents, const mssp_strategy *profile, random_source_t *random,
                             mssp_error *err) {
    const problem_t *problem = agents->problem;
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        const mdp_t *mdp = &team_of(problem, problem->group_of[agent])->mdp;
        uint32_t *step = POOL_NEW(&agents->memory, uint32_t, 2 * (size_t)mdp->states);
        if (!step) {
            return FAIL_MEMORY(err);
        }
        find_first_steps(mdp, profile, agent, problem->groups[problem->group_of[agent]].start, step,
                         step + mdp->states);
        for (uint32_t node = 0; node < fleet_arena(agents, agent)->states; node++) {
            draw_state(agents, profile, agent, node, step[node / agents->memory_states], random);
        }
        pool_drop(&agents->memory, step);
    }
    return MSSP_OK;
}
