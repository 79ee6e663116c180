#include "solvers/autohit/initial.h"

#include "model/strategy.h"

/* The paper's mean for the logit of a baseline's choice. Other logits have the mean 0. */
enum { FAVOURED_MEAN = 10 };

/* The deviation of logits that copy a randomised rule: enough to set equal agents apart, and too
 * little to lose the rule. */
static const double COPY_DEVIATION = 0.01;

/* Which of several optimal choices the descent starts from decides what it can find, so this takes
 * the first in the file, and not whichever policy iteration happened to end on. */
static uint32_t first_optimal_choice(const team_t *team, uint32_t state) {
    const double *steps = team->optimum.value;
    uint32_t c = team->mdp.first_choice[state];
    while (c != team->optimum.choice[state] &&
           !(1 + mdp_expect(&team->mdp, c, steps) < steps[state] + 1e-9)) {
        c++;
    }
    return c;
}

static void draw_agent(parameters_t *parameters, uint32_t agent, init_kind_t init,
                       random_source_t *random) {
    const team_t *team = team_of_agent(parameters->problem, agent);
    const mdp_t *mdp = parameters_mdp(parameters, agent);
    uint32_t memory = parameters->memory_states;
    for (uint32_t pair = 0; pair < mdp->states; pair++) {
        uint32_t s = pair / memory, first = mdp->first_choice[pair];
        uint32_t favoured =
            init == INIT_LP ? first_optimal_choice(team, s) : shortest_path_choice(&team->mdp, s);
        for (uint32_t c = first; c < mdp->first_choice[pair + 1]; c++) {
            bool is_favoured =
                init != INIT_RANDOM && team->mdp.first_choice[s] + (c - first) / memory == favoured;
            parameters_set_logit(parameters, agent, c,
                                 random_normal(random) + is_favoured * FAVOURED_MEAN);
        }
    }
}

void draw_logits(parameters_t *parameters, init_kind_t init, random_source_t *random) {
    for (uint32_t agent = 0; agent < parameters->problem->agents; agent++) {
        draw_agent(parameters, agent, init, random);
    }
}

/* AutoHit's choices do not depend on the time, so a state gets the choice that the agent's plan
 * makes at the first step at which it can be there. Finds those steps. */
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

static void draw_state(parameters_t *parameters, const mssp_strategy *profile, uint32_t agent,
                       uint32_t pair, uint32_t step, random_source_t *random) {
    const mssp_rule *rule = &profile->rules.at[profile->plans.at[profile->plan_of[agent]].rule];
    const uint32_t *first = &parameters_mdp(parameters, agent)->first_choice[pair];
    uint32_t memory = parameters->memory_states;
    uint32_t state = team_of_agent(parameters->problem, agent)->mdp.model_state[pair / memory];
    double deviation = rule->weights && rule->memory == memory ? COPY_DEVIATION : 1;
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        size_t choice = (size_t)profile->model->first_choice[state] + i / memory;
        double weight =
            rule->weights
                ? rule->weights[weight_index(rule, choice, pair % rule->memory, i % rule->memory)]
                : mssp_strategy_move(profile, agent, step, state, 0).choice == i / memory;
        double mean = weight > 0 ? most(FAVOURED_MEAN + log(weight), 0) : 0;
        parameters_set_logit(parameters, agent, first[0] + i,
                             mean + deviation * random_normal(random));
    }
}

mssp_status draw_logits_near(parameters_t *parameters, const mssp_strategy *profile,
                             random_source_t *random, mssp_error *err) {
    const problem_t *problem = parameters->problem;
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        const mdp_t *mdp = &team_of_agent(problem, agent)->mdp;
        uint32_t *step = POOL_NEW(&parameters->memory, uint32_t, 2 * (size_t)mdp->states);
        if (!step) {
            return FAIL_MEMORY(err);
        }
        find_first_steps(mdp, profile, agent, problem->groups[problem->group_of[agent]].start, step,
                         step + mdp->states);
        for (uint32_t pair = 0; pair < parameters_mdp(parameters, agent)->states; pair++) {
            draw_state(parameters, profile, agent, pair, step[pair / parameters->memory_states],
                       random);
        }
        pool_drop(&parameters->memory, step);
    }
    return MSSP_OK;
}
