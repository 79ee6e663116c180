#include "solvers/autohit/initial.h"

#include "agent/rule.h"
#include "model/strategy.h"
#include "support/heap.h"

/* The paper's mean for the logit of a baseline's choice. Other logits have the mean 0. */
enum { FAVOURED_MEAN = 10 };

/* The deviation of logits that copy a randomised rule: enough to set equal agents apart, and too
 * little to lose the rule. */
static const double COPY_DEVIATION = 0.01;

/* Which of several optimal choices the descent starts from decides what it can find, so this takes
 * the first in the file, and not whichever policy iteration happened to end on. An instant choice
 * that merely ties is passed over, since such choices may form a cycle. */
static uint32_t first_optimal_choice(const team_t *team, uint32_t state) {
    const double *steps = team->optimum.value;
    uint32_t c = team->mdp.first_choice[state];
    for (; c != team->optimum.rule[state]; c++) {
        uint32_t duration = mdp_duration(&team->mdp, c);
        if (duration > 0 && duration + mdp_expect(&team->mdp, c, steps) < steps[state] + 1e-9) {
            break;
        }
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
static void find_first_steps(pool_t *scratch, const mdp_t *mdp, const mssp_strategy *profile,
                             uint32_t agent, uint32_t start, uint32_t *step) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        step[s] = s == start ? 0 : NONE;
    }
    heap_t queue = {0};
    heap_push(scratch, &queue, 0, start);
    while (queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        uint32_t s = nearest.item;
        if (nearest.key > step[s]) {
            continue;
        }
        uint32_t c = mdp_choice_at(
            mdp, s, mssp_strategy_move(profile, agent, step[s], mdp->model_state[s], 0).choice);
        uint32_t end = add_ticks(step[s], mdp_duration(mdp, c));
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            if (end < step[mdp->successor[e]]) {
                step[mdp->successor[e]] = end;
                heap_push(scratch, &queue, end, mdp->successor[e]);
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
        double mean = weight > 0 ? MAX(FAVOURED_MEAN + log(weight), 0) : 0;
        parameters_set_logit(parameters, agent, first[0] + i,
                             mean + deviation * random_normal(random));
    }
}

static void draw_agent_near(pool_t *scratch, parameters_t *parameters, const mssp_strategy *profile,
                            uint32_t agent, random_source_t *random) {
    const problem_t *problem = parameters->problem;
    const mdp_t *mdp = &team_of_agent(problem, agent)->mdp;
    uint32_t *step = POOL_NEW(scratch, uint32_t, mdp->states);
    if (!step) {
        return;
    }
    find_first_steps(scratch, mdp, profile, agent, problem->groups[problem->group_of[agent]].start,
                     step);
    for (uint32_t pair = 0; pair < parameters_mdp(parameters, agent)->states; pair++) {
        uint32_t s = pair / parameters->memory_states;
        if (!mdp_is_under_way(mdp, s)) {
            draw_state(parameters, profile, agent, pair, step[s], random);
        }
    }
}

mssp_status draw_logits_near(parameters_t *parameters, const mssp_strategy *profile,
                             random_source_t *random, mssp_error *err) {
    for (uint32_t agent = 0; agent < parameters->problem->agents; agent++) {
        SCRATCH_POOL(scratch);
        draw_agent_near(&scratch, parameters, profile, agent, random);
        TRY(scratch.failed ? FAIL_MEMORY(err) : MSSP_OK);
    }
    return MSSP_OK;
}
